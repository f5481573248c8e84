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
#' Methylation is recognised as in [conemix-input]. Its profiles are the mean
#' beta values, without scaling, and `content` is 1.
#'
#' A missing value is left out of its feature's mean. So are the zeros of a
#' donor that lacks many genes which the label's other donors express, as
#' happens when studies are merged; a notice says so. Cells without a label are
#' set aside with a notice. A label with fewer than ten cells gets a warning if
#' another has over ten times as many.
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
    cells <- .readCells(cells, which(!is.na(group)))
    sums <- .sumCells(cells$values, group)
    sizes <- tabulate(group, nlevels(group))
    labelOfGroup <- labels[match(levels(group), group)]
    pooled <- lapply(stats::setNames(nm = levels(labels)), function(label) {
        own <- labelOfGroup == label
        .poolDonors(
            sums[, own, drop = FALSE], label, if (cells$bounded) sizes[own]
        )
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
# Donors of one study stay under this excess of zeros, even with ten cells each.
.zerosAmongDonors <- 0.15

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

# One label's profile from its `sums`, features by donors. Beta values come with
# the donors' numbers of samples as `sizes`, and are averaged without scaling.
.poolDonors <- function(sums, label, sizes = NULL) {
    if (!any(sums > 0, na.rm = TRUE)) {
        .abort("input", "The cells labelled {.val {label}} are all zero.")
    }
    total <- if (is.null(sizes)) sum(sums, na.rm = TRUE) else sum(sizes)
    if (is.null(sizes)) {
        sums <- sums[, colSums(sums, na.rm = TRUE) > 0, drop = FALSE]
        sums <- .markUnmeasured(sums, label)
        sizes <- .totalsDespiteGaps(sums) / 1e6
    }
    values <- .scaleColumns(sums, 1 / sizes)
    weights <- sizes / (sizes + stats::median(sizes))
    weights <- prop.table(.scaleColumns(!is.na(sums), weights), 1L)
    profile <- rowSums(weights * .zeroFilled(values))
    variance <- rowSums(weights * .zeroFilled(values - profile)^2) /
        (1 - rowSums(weights^2))
    judged <- profile > 0 & rowSums(!is.na(sums)) > 1L
    list(
        profile = replace(profile, is.na(profile), NA), nDonors = ncol(sums),
        spread = ifelse(judged, sqrt(variance) / profile, NA_real_),
        total = total
    )
}

# Donors of one cell type share its highly expressed genes. A donor that has
# many of them at zero comes from a study that did not measure them.
.markUnmeasured <- function(sums, label) {
    suspect <- .zeroExcess(sums) > .zerosAmongDonors
    if (any(suspect)) {
        .inform("missing", "{sum(suspect)} donor{?s} of {.val {label}}
            {?has/have} zeros for many genes that the others express, as when
            studies are merged. Those zeros were taken as not measured.")
        seen <- rowSums(sums[, !suspect, drop = FALSE], na.rm = TRUE) > 0
        sums[which(sums == 0 & seen & suspect[col(sums)])] <- NA
    }
    sums
}

# Each column's total, if its gaps held their usual share of the signal.
.totalsDespiteGaps <- function(sums) {
    complete <- colSums(sums[rowSums(is.na(sums)) == 0, , drop = FALSE])
    if (!anyNA(sums) || any(complete == 0)) {
        return(colSums(sums, na.rm = TRUE))
    }
    usual <- rowMeans(.scaleColumns(sums, 1 / complete), na.rm = TRUE)
    complete * sum(usual, na.rm = TRUE)
}
