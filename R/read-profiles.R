# Reading known profiles, features by sources, to be compared with the data.

.referenceAssays <- c("profile", "spread")

# The `rows` of the data that the profiles `x` have, the `profiles` of those
# rows on the linear scale, and the `precision` by which each should count.
.readReference <- function(x, name, data) {
    known <- .readKnown(x, name, data)
    pairs <- .pairFeatures(data, known, name)
    kept <- !pairs$own %in% data$excluded
    rows <- pairs$own[kept]
    profiles <- pairs$values[pairs$other[kept], , drop = FALSE]
    rownames(profiles) <- NULL
    if (is.null(c(data$image, data$upperBound))) {
        .compareScales(known, profiles, rows, data, name)
    }
    precision <- .referencePrecision(x)[pairs$other] %||% 1
    # Averaged rows count as a feature of the usual spread does.
    precision[is.na(precision)] <- 1 / 2
    list(
        rows = rows, profiles = profiles,
        precision = (precision * pairs$weight)[kept]
    )
}

.readKnown <- function(x, name, data) {
    raw <- .unwrap(x, name)
    .checkShape(raw$values, name, minSamples = 1L)
    if (.isTransposed(raw$values, data)) {
        .inform("transposed", "{.arg {name}} has its features in the columns, so
            it was transposed.")
        raw <- .unwrap(t(.asDoubles(raw$values)), name)
    }
    raw <- .withValues(raw, raw$values)
    raw <- .setAsideColumns(raw, NULL, name, only = c("id", "annotation"))
    raw$values <- .asMatrix(raw$values, name)
    raw <- .toLinearScale(raw, .settleScale(raw, .readingOptions(), name), name)
    if (raw$found$range[[1L]] < 0) {
        .abort(
            "input", "{.arg {name}} has negative values, as logarithms, z-scores
            and M-values do.", "Profiles must be on the linear scale."
        )
    }
    raw
}

.isTransposed <- function(values, data) {
    nFeatures <- nrow(data$values)
    if (nrow(values) >= ncol(values) ||
        (is.null(rownames(values)) && nrow(values) == nFeatures)) {
        return(FALSE)
    }
    if (is.null(colnames(values))) {
        return(ncol(values) == nFeatures)
    }
    .namesFeatures(colnames(values), data) &&
        !.namesFeatures(rownames(values), data)
}

# Either side may be a logarithm. Profiles of markers differ too much between
# the sources to show that on their own, but they show it next to the data.
.compareScales <- function(known, profiles, rows, data, name) {
    if (.warnIfLogged(
        name, .typicalValues(known), known$found$range[[2L]],
        known$reading$assay
    ) || .isLink(data$values) || length(rows) == 0L) {
        return(invisible())
    }
    top <- matrixStats::rowMaxs(profiles)
    some <- .someRows(order(top))
    sample <- .readRows(data$values, rows[some])
    level <- rowMeans(sample, na.rm = TRUE)
    if (!.warnIfLogged(name, top[some], linear = level) && name == "sources") {
        .checkSameScale(
            sample, profiles[some, , drop = FALSE], data[["reading"]], "x"
        )
    }
}

# Weights of the features of a referenceProfiles() result, from how much donors
# differ in the source that has most of each; NULL for other profiles.
.referencePrecision <- function(reference) {
    if (!identical(.assayNames(reference), .referenceAssays)) {
        return(NULL)
    }
    assays <- lapply(SummarizedExperiment::assays(reference), as.matrix)
    leader <- max.col(assays$profile, "first")
    variance <- assays$spread[cbind(seq_along(leader), leader)]^2
    usual <- stats::median(variance, na.rm = TRUE)
    if (isTRUE(usual > 0)) {
        variance[is.na(variance)] <- usual
        usual / (variance + usual)
    }
}

# Of tximport's counts and abundances, the one that is more like the known
# profiles `sources`. Counts grow with a gene's length, and abundances do not.
.assayLike <- function(x, sources) {
    assays <- c("counts", "abundance")
    if (!identical(.assayNames(x)[1:2], assays)) {
        return(1L)
    }
    misfit <- vapply(assays, function(assay) {
        suppressWarnings(suppressMessages({
            data <- .unwrap(x, "x", assay)
            known <- .readReference(sources, "sources", data)
        }))
        ratio <- log(rowMeans(.readRows(data$values, known$rows)) /
            rowMeans(known$profiles))
        stats::mad(ratio[is.finite(ratio)])
    }, 0)
    if (!isTRUE(misfit[[2L]] < misfit[[1L]])) {
        return(1L)
    }
    .inform("input", "Read the abundances, as the counts grow with gene length
        and {.arg sources} does not. To overrule that, set {.arg assay}.")
    assays[[2L]]
}
