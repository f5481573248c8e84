# Reading known profiles, features by sources, to be compared with the data.

.referenceAssays <- c("profile", "spread")
# Profiles whose totals differ by less than this were scaled to one total.
.totalsAgree <- 0.01
# Fewer features than this may all be markers.
.largestPanel <- 1000L

# The `rows` of the data that the profiles `x` have, the `profiles` of those
# rows on the linear scale, the `precision` by which each should count, and
# whether `x` was scaled to the `sameTotals`.
.readReference <- function(x, name, data) {
    known <- .readKnown(x, name, data)
    pairs <- .pairFeatures(data, known, name)
    kept <- !pairs$own %in% data$excluded
    kept[kept] <- .isComplete(pairs$values, pairs$other[kept], name)
    rows <- pairs$own[kept]
    profiles <- pairs$values[pairs$other[kept], , drop = FALSE]
    rownames(profiles) <- NULL
    if (!is.null(data$upperBound)) {
        profiles <- .inUnitOf(profiles, data$upperBound, name)
    } else if (is.null(data$image)) {
        .compareScales(known, profiles, rows, data, name)
    }
    precision <- .referencePrecision(x, !is.null(data$upperBound))
    precision <- precision[pairs$other] %||% 1
    # Averaged rows count as a feature of the usual spread does.
    precision[is.na(precision)] <- 1 / 2
    totals <- known$found$columnSum
    list(
        rows = rows, profiles = profiles,
        precision = (precision * pairs$weight)[kept],
        sameTotals = max(totals) < (1 + .totalsAgree) * min(totals)
    )
}

# Flags the `rows` of the `profiles` that have no gap.
.isComplete <- function(profiles, rows, name) {
    gaps <- is.na(profiles[rows, , drop = FALSE])
    complete <- rowSums(gaps) == 0
    if (length(rows) > 0L && !any(complete)) {
        .abort("input", "Every shared feature has a missing value in
            {.arg {name}}, most often in column {which.max(colSums(gaps))}.")
    }
    if (!all(complete)) {
        .inform("missing", "Set aside {sum(!complete)} of {length(rows)}
            features, which have missing values in {.arg {name}}. If a gap
            means that a source lacks the feature, set it to 0.")
    }
    complete
}

# Methylation `profiles` as beta values or percent, as the data are.
.inUnitOf <- function(profiles, bound, name) {
    top <- max(profiles, 0)
    own <- c(1, 100)[top <= c(1, 100) * (1 + .overshoot)][1L]
    if (is.na(own)) {
        .warn("scale", "The data are methylation values, but {.arg {name}} runs
            up to {signif(top, 3)}.", "Give the profiles as beta values.")
    } else if (own != bound) {
        .inform("scale", "{.arg {name}} was converted to the unit of the data,
            from 0 to {bound}.")
        profiles <- profiles * bound / own
    }
    profiles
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
    .checkMemory(prod(dim(raw$values)), "A dense copy of the profiles")
    raw$values <- .readRows(raw$values, seq_len(nrow(raw$values)))
    raw <- .toLinearScale(raw, .settleScale(raw, .readingOptions(), name), name)
    .checkFinite(raw, name)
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
    # Among many samples, fewer rows are enough.
    nRows <- max(.cellsPerBlock / 8 / ncol(data$values), .enoughRows / 10)
    some <- .spreadOut(order(top), min(nRows, .enoughRows))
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
.referencePrecision <- function(reference, bounded = FALSE) {
    if (!identical(.assayNames(reference), .referenceAssays)) {
        return(NULL)
    }
    assays <- lapply(SummarizedExperiment::assays(reference), as.matrix)
    leader <- max.col(.zeroFilled(assays$profile), "first")
    variance <- assays$spread[cbind(seq_along(leader), leader)]^2
    # Beta values err by differences, in any source.
    if (bounded) variance <- rowMeans((assays$spread * assays$profile)^2, TRUE)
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

# For each column of `profiles`, how much more often it is zero than merely low
# where another column is in its top quarter, as a share of that quarter. Zeros
# that counting could leave are passed over, and so are marker panels.
.zeroExcess <- function(profiles) {
    if (nrow(profiles) < .largestPanel) {
        return(numeric(ncol(profiles)))
    }
    shares <- prop.table(.zeroFilled(profiles), 2L)
    high <- matrixStats::colQuantiles(shares, probs = 0.75)
    high <- shares > rep(high, each = nrow(shares))
    step <- .leastAboveZero(shares)
    highest <- matrixStats::rowMaxs(shares)
    nHigh <- pmax(colSums(high), 1)
    excess <- vapply(seq_len(ncol(shares)), function(j) {
        own <- shares[, j]
        rows <- which(own < highest / 10)
        others <- shares[rows, , drop = FALSE]
        low <- high[rows, , drop = FALSE] &
            others > 10 * pmax(own[rows], step[[j]])
        sign <- ifelse(own[rows] == 0, 1, -1)
        max(colSums(low * sign) / nHigh)
    }, 0)
    .zeroFilled(excess)
}
