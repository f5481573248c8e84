# Known profiles, features by sources, to be compared with `data`: a dense
# matrix on the linear scale.
.readProfiles <- function(x, name, data) .readKnown(x, name, data)$values

# The `rows` of the data that known profiles have, the `profiles` of those rows
# on the linear scale, and the `precision` by which each should count.
.readReference <- function(x, name, data) {
    known <- .readKnown(x, name, data)
    pairs <- .pairFeatures(data, known, name)
    precision <- .referencePrecision(x)[pairs$other] %||% 1
    precision[is.na(precision)] <- 1 / 2
    kept <- !pairs$own %in% data$excluded
    list(
        rows = pairs$own[kept], precision = (precision * pairs$weight)[kept],
        profiles = `rownames<-`(
            pairs$values[pairs$other[kept], , drop = FALSE], NULL
        )
    )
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

.readKnown <- function(x, name, data) {
    raw <- .unwrap(x, name)
    .checkShape(raw$values, name, minSamples = 1L)
    ids <- .featureIds(data)
    if (.isTransposed(raw$values, ids)) {
        .inform("transposed", "{.arg {name}} has its features in the columns, so
            it was transposed.")
        raw <- .unwrap(t(.asDoubles(raw$values)), name)
    }
    raw <- .setAsideColumns(raw, NULL, name, only = c("id", "annotation"))
    .checkShape(raw$values, name, minSamples = 1L)
    raw <- .withValues(raw, .asMatrix(raw$values, name))
    raw <- .toLinearScale(raw, .settleScale(raw, .readingOptions(), name), name)
    profiles <- raw$values
    if (min(profiles) < 0) {
        .abort(
            "input", "{.arg {name}} has negative values, as logarithms, z-scores
            and M-values do.", "Profiles must be on the linear scale."
        )
    }
    if (is.null(c(data$image, data$upperBound))) {
        .compareScales(profiles, data, name)
    }
    raw
}

.isTransposed <- function(values, ids) {
    if (is.null(rownames(values)) && nrow(values) == length(ids)) {
        return(FALSE)
    }
    if (is.null(colnames(values))) {
        return(ncol(values) == length(ids) && nrow(values) < ncol(values))
    }
    ncol(values) > nrow(values) && .namesFeatures(colnames(values), ids) &&
        !.namesFeatures(rownames(values), ids)
}

# Either side may be a logarithm. Profiles of markers differ too much between
# the sources to show that on their own, but they show it next to the data.
.compareScales <- function(profiles, data, name) {
    if (.warnIfLogged(profiles, range(profiles), name) ||
        .isLink(data$values)) {
        return(invisible())
    }
    pairs <- tryCatch(
        suppressWarnings(suppressMessages(
            .matchFeatures(.featureIds(data), profiles, name)
        )),
        conemix_input_error = function(e) NULL
    )
    if (is.null(pairs)) {
        return(invisible())
    }
    sample <- .readRows(data$values, .someRows(pairs$own))
    profiles <- profiles[.someRows(pairs$other), , drop = FALSE]
    if (.isLogOf(apply(profiles, 1L, max), rowMeans(sample, na.rm = TRUE))) {
        .warnLogged(name, "its values vary far less than those of the data")
    } else if (name == "sources") {
        .checkSameScale(sample, profiles, data[["reading"]], "x")
    }
}

# Weights of the features of a referenceProfiles() result, from how much donors
# differ in the source that has most of each; NULL for other profiles.
.referencePrecision <- function(reference) {
    names <- if (is(reference, "SummarizedExperiment")) {
        SummarizedExperiment::assayNames(reference)
    }
    if (!identical(names, .referenceAssays)) {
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

.referenceAssays <- c("profile", "spread")
