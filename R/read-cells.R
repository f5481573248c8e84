# Reading single cells or sorted samples, and summing them by group without
# making them dense.

# Cells enough to judge the kind of values by.
.typicalCells <- 10L

# The `cells` on the linear scale, and whether they are `bounded`, as beta
# values are. A few of the `used` ones show both.
.readCells <- function(cells, used) {
    some <- .spreadOut(used, .typicalCells)
    some <- .asDoubles(cells$values[, some, drop = FALSE])
    raw <- .withValues(cells, some)
    if (.holdsMValues(raw)) {
        .inform("scale", "{.arg cells} holds M-values, which were converted to
            beta values.")
        cells$values <- .betasOf(cells$values)
        raw <- .withValues(raw, .betasOf(some))
    }
    found <- list(range = raw$found$range, totals = raw$found$columnSum)
    options <- .readingOptions(valueType = cells$reading$valueType %||% "auto")
    cells$bounded <-
        !is.null(.methylationBound(found, .typicalValues(raw), options))
    if (!cells$bounded && all(is.finite(found$range))) {
        .warnIfLogged(
            "cells", some, assay = cells$reading$assay, expected = "counts"
        )
    }
    cells
}

# A dense matrix of features by groups. A missing value counts as the mean of
# its group's other cells, which takes two more passes.
.sumCells <- function(values, group) {
    .checkMemory(3 * nrow(values) * nlevels(group), "Summing the cells")
    sumOf <- if (is(values, "DelayedMatrix")) .sumBlocks else .sumBlock
    sums <- sumOf(values, group)
    if (anyNA(sums)) {
        sizes <- rep(tabulate(group, nlevels(group)), each = nrow(values))
        measured <- sizes - sumOf(is.na(values) + 0, group)
        values[is.na(values)] <- 0
        sums <- sumOf(values, group) * sizes / measured
    }
    dimnames(sums) <- list(rownames(values), NULL)
    sums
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
    least <- min(block, 0, na.rm = TRUE)
    if (!is.finite(least) || !is.finite(max(block, 0, na.rm = TRUE))) {
        .abort("input", "{.arg cells} has infinite values.")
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
