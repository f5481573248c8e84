#' Build a reference from labelled cells
#'
#' Averages single cells, or samples of sorted cells, into one profile per
#' label, for `camGuided(sources = )` and [identifySources()].
#'
#' The cells of each label and donor are summed and scaled to a million. The
#' profile is the mean over donors, in which a donor with little signal counts
#' less, and none counts more than twice the median donor. [camGuided()] gives
#' less weight to the features in which donors differ.
#'
#' All profiles have the same total, so a fit gives shares of the signal. For
#' shares of cells, pass `content = reference$content` to [mixingProportions()].
#' That needs raw counts, and a protocol that captures all types equally well.
#'
#' Cells without a label are set aside with a notice. A label with fewer than
#' ten cells gets a warning if another has over ten times as many.
#'
#' @param cells Features by cells, on the linear scale: a matrix, sparse matrix,
#'   `DelayedMatrix`, `SingleCellExperiment`, `Seurat` object or another of the
#'   containers in [conemix-input]. It is never made dense as a whole.
#'   Log-normalised cells are no reference, and get a warning.
#' @param labels,donors The type and the donor of each cell: a vector with a
#'   value per cell, or the name of a column of the cells' annotation. A
#'   Seurat object's identities are the column `"ident"`.
#' @param assay String or integer, the assay to use. By default `"counts"` if
#'   there is one, and else the first.
#'
#' @return A `SummarizedExperiment` of features by labels.
#'   * Its assays are the `profile`, and the `spread`: the coefficient of
#'     variation between donors, or `NA` with fewer than two.
#'   * Its `colData` has `nCells`, `nDonors` and `content`, the mean signal per
#'     cell.
#'   * Its `rowData` has the other IDs that the cells had for their features.
#'
#' @examples
#' mixtures <- simulateMixtures("expression")
#' types <- rep(c("liver", "brain", "lung"), each = 40)
#' means <- mixtures$S[, rep(1:3, each = 40)] / mean(mixtures$S)
#' cells <- array(rpois(length(means), means), dim(means), dimnames(means))
#' reference <- referenceProfiles(cells, types, donors = rep(1:4, 30))
#' fit <- camGuided(mixtures$X, sources = reference)
#' head(mixingProportions(fit, content = reference$content))
#' @export
referenceProfiles <- function(cells, labels, donors = NULL, assay = NULL) {
    .checkRequired()
    .loadClassOf(cells)
    hasCounts <- "counts" %in% .assayNames(cells)
    cells <- .unwrap(cells, "cells", assay %||% if (hasCounts) "counts" else 1L)
    labels <- .cellVariable(labels, "labels", cells)
    donors <- donors %||% rep(1L, length(labels))
    donors <- .cellVariable(donors, "donors", cells)
    labels <- .checkLabels(labels, donors)
    group <- interaction(donors, labels, drop = TRUE, sep = "\r")
    sums <- .sumCells(cells, group)
    labelOfGroup <- labels[match(levels(group), group)]
    pooled <- lapply(stats::setNames(nm = levels(labels)), function(label) {
        .poolDonors(sums[, labelOfGroup == label, drop = FALSE], label)
    })
    gather <- function(part) do.call(cbind, lapply(pooled, `[[`, part))
    nCells <- tabulate(labels, nlevels(labels))
    SummarizedExperiment::SummarizedExperiment(
        lapply(stats::setNames(nm = .referenceAssays), gather),
        rowData = if (length(cells$aliases) > 0L) list2DF(cells$aliases),
        colData = data.frame(
            nCells = nCells, nDonors = drop(gather("nDonors")),
            content = drop(gather("total")) / nCells, row.names = levels(labels)
        )
    )
}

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
    some <- .asDoubles(values[, some, drop = FALSE])
    .warnIfLogged(
        "cells", some, assay = cells$reading$assay, expected = "counts"
    )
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

# One label's profile from its `sums`, features by donors.
.poolDonors <- function(sums, label) {
    totals <- colSums(sums)
    if (!any(totals > 0)) {
        .abort("input", "The cells labelled {.val {label}} are all zero.")
    }
    seen <- totals > 0
    perMillion <- ifelse(seen, 1e6 / totals, 0)
    weights <- prop.table(totals / (totals + stats::median(totals[seen])))
    profile <- drop(sums %*% (weights * perMillion))
    squares <- drop(sums^2 %*% (weights * perMillion^2))
    variance <- pmax(squares - profile^2, 0) / (1 - sum(weights^2))
    judged <- profile > 0 & sum(seen) > 1L
    list(
        profile = profile, nDonors = sum(seen), total = sum(totals),
        spread = ifelse(judged, sqrt(variance) / profile, NA_real_)
    )
}
