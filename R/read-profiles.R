# Known profiles, features by sources, to be compared with `data`: a dense
# matrix on the linear scale.
.readProfiles <- function(x, name, data) {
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
    profiles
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
