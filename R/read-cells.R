# Checking the labels of single cells, and summing the cells by group.

# With fewer cells than this a profile is mostly sampling noise.
.fewCells <- 10L

# The labels, missing wherever a cell cannot be used.
.checkLabels <- function(labels, donors) {
    unknown <- is.na(labels) | is.na(donors)
    if (any(unknown)) {
        .inform("missing", "Set aside {sum(unknown)} of {length(labels)} cells,
            whose label or donor is missing.")
    }
    labels <- droplevels(replace(labels, unknown, NA))
    sizes <- table(labels)
    if (length(sizes) < 2L) {
        .abort("input", "A reference needs at least two labels, but there
            {?is/are} {length(sizes)}.")
    }
    if (length(sizes) > .limits$sources && max(sizes) == 1L) {
        .abort("input", "Each of the {length(sizes)} cells has a label of its
            own. {.arg labels} must give their types.")
    }
    rare <- sizes[sizes < min(.fewCells, max(sizes) / .fewCells)]
    if (length(rare) > 0L) {
        .warn(
            "input", "Too few cells for a reliable profile:
            {(.firstFew(paste(names(rare), 'has', rare)))}.",
            "Merge such a label with another, or set it to {.code NA}."
        )
    }
    labels
}

# A dense matrix of features by groups, from one pass over the cells.
.sumCells <- function(cells, group) {
    values <- cells$values
    .checkMemory(3 * nrow(values) * nlevels(group), "Summing the cells")
    sums <- if (is(values, "DelayedMatrix")) {
        .sumBlocks(values, group)
    } else {
        .sumBlock(values, group)
    }
    some <- .spreadOut(which(!is.na(group)), .fewCells)
    .warnIfLoggedCells(.asDoubles(values[, some, drop = FALSE]), cells$reading)
    dimnames(sums) <- list(rownames(values), NULL)
    sums
}

# Small fractions are logarithms, unless they rise in the even steps of counts.
.warnIfLoggedCells <- function(some, reading) {
    if (!.warnIfLogged(some, range(some), reading$assay, "cells") &&
        .couldBeLogs(some, max(some)) && !.areScaledCounts(some)) {
        .warnLogged("cells", "its values are no counts, and run only up to
            {signif(max(some), 3)}")
    }
}

# The blocks follow the file's chunks, and stay sparse if the file is.
.sumBlocks <- function(values, group) {
    sums <- matrix(0, nrow(values), nlevels(group))
    grid <- DelayedArray::defaultAutoGrid(values)
    for (b in seq_along(grid)) {
        block <- .arrayFunction("read_block")(values, grid[[b]], as.sparse = NA)
        if (!is.matrix(block)) block <- methods::as(block, "CsparseMatrix")
        offset <- BiocGenerics::start(grid[[b]]) - 1L
        rows <- offset[[1L]] + seq_len(nrow(block))
        own <- group[offset[[2L]] + seq_len(ncol(block))]
        sums[rows, ] <- sums[rows, ] + .sumBlock(block, own)
        .freeMemory(length(block))
    }
    sums
}

.sumBlock <- function(block, group) {
    least <- min(block)
    if (!is.finite(least) || !is.finite(max(block))) {
        .abort("input", "{.arg cells} has missing or infinite values.")
    }
    if (least < 0) {
        .abort("input", "{.arg cells} has negative values. Give counts, not
            scaled or corrected values.")
    }
    if (!is.matrix(block)) {
        block <- methods::as(block, "dMatrix")
        return(.cppGroupSums(block, as.integer(group), nlevels(group)))
    }
    vapply(split(seq_along(group), group), function(own) {
        rowSums(block[, own, drop = FALSE])
    }, numeric(nrow(block)))
}
