# Logarithms cannot be undone without the user, as their base is not known.

# Negative values are rounding if they are this small next to the mean value;
# below `sumError` they are not worth a notice.
.roundingShare <- 0.001
# The largest logarithm of an intensity lies in this range in any base, and in
# the narrower one in base 2.
.logTop <- c(3, 50)
.log2Top <- c(10, 25)
# Logs differ this many times more between features than between samples.
.levelOverSpread <- 1.75
# The scatter of bright logs stays under this multiple of the scatter of
# middling ones, and under this share of their level.
.brightOverMiddle <- 1.6
.brightScatter <- 0.15
# A logarithm at least halves the coefficient of variation of expression.
.logVariation <- 0.5
# Levels of the same features correlate this well even across platforms.
.related <- 0.2
# The largest log is at most this multiple of the 90th percentile. For linear
# expression it is tens to thousands.
.logTail <- 4
# Methylation has at least `endShare` of its sites within `endWidth` of each
# bound, and sample means within a factor of `evenMeans`.
.endShare <- 0.1
.endWidth <- 0.3
.evenMeans <- 2
# Normalising can push beta values this far beyond their bounds.
.overshoot <- 0.1
# Few M-values are further from zero than this.
.mValueReach <- 8
# A centred mean is this small next to the standard deviation, and a
# standardised deviation this close to 1 in a subset of the samples.
.centredMean <- 0.01
.unitDeviation <- 0.3

# Warns of any scale but the linear one, and returns whether it did.
.doubtScale <- function(data, sample, assay, options, name) {
    if (options$valueType != "auto" ||
        !is.null(c(options$baseline, data$upperBound))) {
        return(FALSE)
    }
    if (data$range[[1L]] < 0 && .doubtSigned(data, sample, name)) {
        return(TRUE)
    }
    is.null(options$logBase) && .doubtLogs(data, sample, assay, name)
}

.doubtLogs <- function(data, sample, assay, name) {
    .warnIfLogAssay(assay, data$range, name) ||
        .warnIfLogged(sample, data$range, name) ||
        .warnIfSomeLogged(sample, name)
}

.warnIfLogAssay <- function(assay, range, name) {
    logged <- isTRUE(grepl("^(r?log|vs[td]$)", assay, ignore.case = TRUE)) &&
        range[[2L]] <= .logTop[[2L]]
    if (logged) .warnLogged(name, "its assay is called {.val {assay}}")
    logged
}

# Enough values, in the range of logarithms, and not counts.
.isJudgeable <- function(sample, range, top = .logTop) {
    .isWithin(max(range), top) && !.isWhole(sample) &&
        nrow(sample) >= .minRowsForShape
}

.scatter <- function(sample) {
    sqrt(rowMeans((sample - rowMeans(sample, na.rm = TRUE))^2, na.rm = TRUE))
}

.differByFeature <- function(sample) {
    isTRUE(stats::sd(rowMeans(sample, na.rm = TRUE)) >
        .levelOverSpread * stats::median(.scatter(sample)))
}

# Logs of intensities are small, differ far more between features than between
# samples, and scatter no more in the bright features than in the others.
# Returns whether it warned.
.warnIfLogged <- function(sample, range, name) {
    if (!.isJudgeable(sample, range[[2L]]) || !.differByFeature(sample)) {
        return(invisible(FALSE))
    }
    level <- rowMeans(sample, na.rm = TRUE)
    rank <- rank(level) / length(level)
    spread <- .scatter(sample)
    bright <- stats::median(spread[rank > 0.9])
    logged <- if (ncol(sample) == 1L) {
        .isJudgeable(sample, range[[2L]], .log2Top) &&
            .hasShortTail(level)
    } else {
        isTRUE(bright < min(
            .brightOverMiddle *
                stats::median(spread[rank > 0.4 & rank < 0.8]),
            .brightScatter * stats::median(level[rank > 0.9])
        ))
    }
    if (logged) {
        .warnLogged(name, "its values run only from {signif(range[[1L]], 3)} to
            {signif(range[[2L]], 3)}, and the bright features do not stand out")
    }
    invisible(logged)
}

.hasShortTail <- function(x, margin = 1) {
    max(x) < margin * .logTail * stats::quantile(x[x > 0], 0.9)
}

.warnLogged <- function(name, evidence, envir = parent.frame()) {
    evidence <- .format(evidence, envir)
    .warn(
        "log", "{.arg {name}} looks log-transformed: {evidence}.",
        "Sources add up on the linear scale only.",
        if (name %in% c("x", "newdata")) {
            "Undo the log with, for example, {.code logBase = 2}, or confirm the
            values with {.code valueType = \"linear\"}."
        } else {
            "Undo the log first, for example with {.code 2^{name} - 1}."
        }
    )
}

# Whether `x` is like the logarithm of `linear`, values of the same features:
# small, related to them, far less varied, and without a long tail.
.isLogOf <- function(x, linear) {
    seen <- which(x > 0 & linear > 0)
    x <- x[seen]
    linear <- linear[seen]
    if (length(x) < .minRowsForOrder || .isWhole(x) ||
        !.isWithin(max(x), .logTop)) {
        return(FALSE)
    }
    .variation(x) < .logVariation * .variation(linear) &&
        .hasShortTail(x) &&
        .correlation(cbind(x), cbind(log(linear))) > .related
}

.variation <- function(x) stats::sd(x / max(x)) / mean(x / max(x))

.warnIfSomeLogged <- function(sample, name) {
    top <- .logTop[[2L]]
    small <- which(colSums(sample > top, na.rm = TRUE) == 0)
    if (length(small) %in% c(0L, ncol(sample))) {
        return(FALSE)
    }
    level <- rowMeans(sample[, -small, drop = FALSE], na.rm = TRUE)
    logged <- small[vapply(small, function(m) .isLogOf(sample[, m], level), NA)]
    if (length(logged) > 0L) {
        .warn(
            "log", "In {.arg {name}}, {length(logged)} sample{?s} look{?s/}
            log-transformed, unlike the rest:
            {(.firstFew(.labels(colnames(sample)[logged], logged)))}.",
            "Bring all the samples to the linear scale."
        )
    }
    length(logged) > 0L
}

# Profiles show what their features look like on the linear scale, so even one
# sample can be judged against them. The rows of the two are paired.
.checkSameScale <- function(sample, profiles, reading, name) {
    level <- rowMeans(sample, na.rm = TRUE)
    if (is.null(reading$logBase) && identical(reading$valueType, "auto") &&
        !isTRUE(reading$doubted) && .isLogOf(level, rowMeans(profiles))) {
        .warnLogged(name, "its values vary far less than those of the profiles")
    }
}

# Values on both sides of zero can be a true signed mixture, or the result of a
# transformation.

# Returns whether it warned.
.doubtSigned <- function(data, sample, name) {
    if (.warnIfCentred(sample, data$totals, name)) {
        return(TRUE)
    }
    isM <- .isJudgeable(sample, abs(data$range)) && .looksLikeMValues(sample)
    if (isM) .warnMValues(name)
    isM
}

# Undoing a logarithm hides the signs. Logs that were centred by sample differ
# only in depth, so the features alone are judged.
.doubtCentredLogs <- function(raw, name) {
    if (raw$found$range[[1L]] < 0 && ncol(raw$values) > 1L) {
        sample <- .readRows(raw$values, .someRows(seq_len(nrow(raw$values))))
        .warnIfCentred(sample, NA, name)
    }
}

.warnIfCentred <- function(sample, totals, name) {
    centring <- .centring(sample, totals)
    if (!is.null(centring)) {
        .warn(
            "scale", "{.arg {name}} looks centred or standardised, as z-scores
            are: {centring}.", "The sources cannot be recovered from that. Use
            the values from before it was done."
        )
    }
    !is.null(centring)
}

# How the values were centred, or NULL if they were not.
.centring <- function(sample, totals) {
    if (nrow(sample) < .minRowsForOrder) {
        return(NULL)
    }
    isCentred <- function(centre, spread) {
        offset <- stats::median(abs(centre) / spread, na.rm = TRUE)
        isTRUE(offset < .centredMean)
    }
    level <- rowMeans(sample, na.rm = TRUE)
    spread <- sqrt(rowSums((sample - level)^2, na.rm = TRUE) /
        (rowSums(!is.na(sample)) - 1L))
    middle <- apply(sample, 1L, stats::median, na.rm = TRUE)
    usual <- stats::median(spread, na.rm = TRUE)
    isUnit <- abs(spread - 1) < .unitDeviation & abs(level) < 1
    if (isCentred(level, spread) || isCentred(middle, spread)) {
        "each feature is centred on zero"
    } else if (isTRUE(mean(isUnit, na.rm = TRUE) > 2 / 3)) {
        "each feature has a standard deviation of about 1"
    } else if (isTRUE(max(abs(totals)) <
        .centredMean * usual * sqrt(nrow(sample)))) {
        "each sample is centred on zero"
    }
}

# Methylation comes as beta values, as percent or as M-values.

.hasCpgNames <- function(values) {
    names <- rownames(values)[.someRows(seq_len(nrow(values)))]
    isProbe <- grepl("^(cg[0-9]{8}|ch\\.[0-9XY]+\\.)", names, useBytes = TRUE)
    isTRUE(mean(isProbe) > 0.5)
}

# Probes with values on both sides of zero, which are not centred.
.holdsMValues <- function(raw) {
    if (raw$found$range[[1L]] >= -1 || !.hasCpgNames(raw$values)) {
        return(FALSE)
    }
    sample <- .readRows(raw$values, .someRows(seq_len(nrow(raw$values))))
    raw$found$range[[2L]] <= .logTop[[2L]] &&
        is.null(.centring(sample, raw$found$columnSum))
}

# Sites lie on both sides of zero, and unlike logs of expression, about as far.
.looksLikeMValues <- function(sample) {
    level <- rowMeans(sample, na.rm = TRUE)
    .reachesBothEnds(1 / (1 + 2^-level)) && .differByFeature(sample) &&
        max(level) < min(.mValueReach, -2 * min(level))
}

.reachesBothEnds <- function(level) {
    width <- .endWidth
    min(mean(level < width), mean(level > 1 - width)) >=
        .endShare
}

.warnMValues <- function(name) {
    .warn(
        "scale", "{.arg {name}} looks like methylation M-values, which do not
        add up over the sources.", "Convert them to beta values with
        {.code valueType = \"M\"}.", "If they are centred logarithms of
        intensities instead, undo those with {.arg logBase}."
    )
}

# 1 for beta values, 100 for percent, and NULL for anything else.
.methylationBound <- function(data, sample, options) {
    type <- options$valueType
    if (type != "auto") {
        bound <- switch(type, beta = 1, M = 1, percent = 100)
        if (!is.null(bound) && !.liesWithin(data$range, bound)) {
            .abort("input", "{.arg valueType} is {.val {type}}, but the values
                run from {signif(data$range[[1L]], 3)} to
                {signif(data$range[[2L]], 3)}.")
        }
        return(bound)
    }
    if (!is.null(c(data$image, options$logBase, options$baseline))) {
        return(NULL)
    }
    bound <- if (.liesWithin(data$range, 1)) 1 else 100
    if (.liesWithin(data$range, bound) && .isBounded(data, sample, bound)) bound
}

.liesWithin <- function(range, bound, slack = .overshoot) {
    range[[1L]] >= -slack * bound && range[[2L]] <= (1 + slack) * bound
}

.isBounded <- function(data, sample, bound) {
    if (.hasCpgNames(sample)) {
        return(data$range[[2L]] > (1 - .endWidth) * bound ||
            bound == 1)
    }
    means <- data$totals[data$totals > 0]
    length(means) > 0L && nrow(sample) >= .minRowsForShape &&
        .liesWithin(data$range, bound, .roundingShare) &&
        max(means) < .evenMeans * min(means) &&
        .reachesBothEnds(rowMeans(sample, na.rm = TRUE) / bound)
}

# The bound of the sources, for a user who has set none.
.defaultBound <- function(data) {
    if (!is.null(data$upperBound) && data$reading$valueType == "auto") {
        .inform("scale", "The data look like methylation as
            {if (data$upperBound == 1) 'beta values' else 'percent'}, so the
            profiles are kept from 0 to {data$upperBound}. If they are not, set
            {.code valueType = \"linear\"}.")
    }
    data$upperBound %||% Inf
}
