# What kind of values the data hold: methylation, or ones that do not add up
# over the sources, such as logarithms, stabilised counts and centred values.

# The largest logarithm of an intensity lies in this range, in any base.
.logTop <- c(3, 50)
# It is at most this multiple of their 90th percentile. For linear expression,
# that is tens to thousands.
.logTail <- 4
# Logs differ this many times more between features than between samples, and
# the bright ones scatter by less than this share of their level.
.levelOverScatter <- 1.75
.brightScatter <- 0.15
# Arrays leave a background of up to a sixth of the median value. A floor that
# the zeros share is none, and matters from a hundredth of it.
.highFloor <- 0.2
.lowFloor <- 0.01
# A centred mean is this small next to the standard deviation, and a
# standardised deviation this close to 1 in a subset of the samples.
.centredMean <- 0.01
.unitDeviation <- 0.3
# A tenth of the sites lie this near to each bound.
.endWidth <- 0.3
# Normalising can push beta values this far beyond their bounds.
.overshoot <- 0.1

# Returns whether it warned.
.warnIfNotLinear <- function(data, sample, name) {
    reading <- data$reading
    if (reading$valueType != "auto" ||
        !is.null(c(reading$baseline, data$upperBound))) {
        return(FALSE)
    }
    if (!is.null(reading$logBase)) {
        return(.warnIfFloor(sample, reading$assay, name))
    }
    (data$range[[1L]] < 0 && .warnIfSigned(data, sample, name)) ||
        .warnIfLogged(sample, data$range, reading$assay, name) ||
        .warnIfSomeLogged(sample, name)
}

.isStabilised <- function(assay) {
    isTRUE(grepl("^(r(log|ld)|vs[td])", assay, ignore.case = TRUE))
}

.stabilisedCure <- "Variance-stabilised (vst) and rlog values cannot be undone
    by a base. Use the counts that they came from."

# First what the assay is called, and then what its values look like.
.warnIfLogged <- function(sample, range, assay, name) {
    isNamed <- .isStabilised(assay) || isTRUE(grepl("^log", assay, TRUE))
    evidence <- if (isNamed && range[[2L]] <= .logTop[[2L]]) {
        "its assay is called {.val {assay}}"
    } else if (.couldBeLogs(sample, range[[2L]]) && .lookLogged(sample)) {
        "its values run only from {signif(range[[1L]], 3)} to
        {signif(range[[2L]], 3)}, and the bright features do not stand out"
    }
    if (!is.null(evidence)) .warnLogged(name, evidence, .isStabilised(assay))
    !is.null(evidence)
}

.warnLogged <- function(name, evidence, stabilised = FALSE) {
    evidence <- .format(evidence, parent.frame())
    cure <- switch(name,
        x = ,
        newdata = "Undo a plain log with, for example, {.code logBase = 2}, or
            confirm the values with {.code valueType = \"linear\"}.",
        cells = "Give the raw counts, or undo the log first, as {.fn expm1} does
            for Seurat's.",
        "Undo a plain log first, for example with {.code 2^{name} - 1}."
    )
    .warn(
        "log", "{.arg {name}} looks log-transformed: {evidence}.",
        "Sources add up on the linear scale only.", if (!stabilised) cure,
        .stabilisedCure
    )
}

# Enough values, in the range of logarithms, and not counts.
.couldBeLogs <- function(x, top, fewest = .minRowsForShape) {
    NROW(x) >= fewest && top >= .logTop[[1L]] && top <= .logTop[[2L]] &&
        !.isWhole(x)
}

.tailOf <- function(x) {
    max(x, na.rm = TRUE) / stats::quantile(x[x > 0], 0.9, na.rm = TRUE)
}

.levelAndScatter <- function(sample) {
    level <- rowMeans(sample, na.rm = TRUE)
    scatter <- sqrt(rowMeans((sample - level)^2, na.rm = TRUE))
    differ <- stats::sd(level) > .levelOverScatter * stats::median(scatter)
    list(level = level, scatter = scatter, differ = isTRUE(differ))
}

# Logs of intensities have no long tail, and differ far more between features
# than between samples, even in the bright features. Shallow counts are too
# noisy for that, but show their steps once the log is undone.
.lookLogged <- function(sample) {
    rows <- .levelAndScatter(sample)
    bright <- rows$level >= stats::quantile(rows$level, 0.9, na.rm = TRUE)
    scatter <- stats::median(rows$scatter[bright] / rows$level[bright])
    isEven <- rows$differ &&
        isTRUE(.tailOf(rows$level) < .logTail && scatter < .brightScatter)
    inBase <- function(base) .areScaledCounts(base^sample - 1)
    isEven ||
        (!.areScaledCounts(sample) && any(vapply(c(2, exp(1), 10), inBase, NA)))
}

# In most columns, the two least positive values stand for one and two counts.
.areScaledCounts <- function(sample) {
    lowest <- function(x) matrixStats::colMins(x, na.rm = TRUE)
    sample[sample <= 0] <- NA
    steps <- .scaleColumns(sample, 1 / lowest(sample))
    steps[steps < 1 + .sumError] <- NA
    mean(abs(lowest(steps) - 2) < 1e-3) > 0.5
}

# Undoing a logarithm should bring the dimmest values near to zero. Stabilised
# counts, and logs with a pseudocount, end on a floor instead: a high one, or
# one that all their zeros share.
.warnIfFloor <- function(sample, assay, name) {
    floor <- min(sample, na.rm = TRUE)
    share <- floor / stats::median(sample, na.rm = TRUE)
    isShared <- mean(sample == floor, na.rm = TRUE) > .lowFloor
    isFloor <- nrow(sample) >= .minRowsForShape && floor > 1 + .sumError &&
        share > if (isShared) .lowFloor else .highFloor
    if (.isStabilised(assay)) {
        .warn("log", "{.arg {name}} holds {.val {assay}}.", .stabilisedCure)
    } else if (isFloor) {
        .warn(
            "log", "With the log undone, {.arg {name}} has a floor at
            {signif(floor, 3)}, or {signif(100 * share, 2)}% of its median,
            which evens out the shares.", .stabilisedCure, "If a number was
            added before the log, give it as {.arg pseudocount}. If the floor is
            an array's background, subtract it, or accept it with
            {.code valueType = \"linear\"}."
        )
    }
    .isStabilised(assay) || isFloor
}

# Whether `x` is like the logarithm of `linear`, values of the same features:
# small, without a long tail, and less than half as varied.
.isLogOf <- function(x, linear) {
    seen <- which(x > 0 & linear > 0)
    variation <- function(x) stats::sd(x / max(x)) / mean(x / max(x))
    .couldBeLogs(x[seen], max(x[seen], 0), .minRowsForOrder) &&
        .tailOf(x[seen]) < .logTail &&
        variation(x[seen]) < variation(linear[seen]) / 2
}

.warnIfSomeLogged <- function(sample, name) {
    small <- which(matrixStats::colMaxs(sample, na.rm = TRUE) <= .logTop[[2L]])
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

# Values on both sides of zero can also be a true signed mixture. M-values,
# unlike logs of expression, lie about as far on each side.
.warnIfSigned <- function(data, sample, name) {
    if (.warnIfCentred(sample, data$totals, name)) {
        return(TRUE)
    }
    rows <- .levelAndScatter(sample)
    isM <- .couldBeLogs(sample, max(abs(data$range))) && rows$differ &&
        .reachesBothEnds(1 / (1 + 2^-rows$level)) &&
        max(rows$level) < -2 * min(rows$level)
    if (isM) .warnMValues(name)
    isM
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
    level <- rowMeans(sample, na.rm = TRUE)
    spread <- matrixStats::rowSds(sample, na.rm = TRUE)
    usual <- function(x) stats::median(x, na.rm = TRUE)
    middle <- matrixStats::rowMedians(sample, na.rm = TRUE)
    offset <- min(usual(abs(level) / spread), usual(abs(middle) / spread))
    isUnit <- abs(spread - 1) < .unitDeviation & abs(level) < 1
    if (isTRUE(offset < .centredMean)) {
        "each feature is centred on zero"
    } else if (isTRUE(mean(isUnit, na.rm = TRUE) > 2 / 3)) {
        "each feature has a standard deviation of about 1"
    } else if (isTRUE(max(abs(totals)) <
        .centredMean * usual(spread) * sqrt(nrow(sample)))) {
        "each sample is centred on zero"
    }
}

.hasCpgNames <- function(values) {
    names <- rownames(values)[.someRows(seq_len(nrow(values)))]
    isProbe <- grepl("^(cg[0-9]{8}|ch\\.[0-9XY]+\\.)", names, useBytes = TRUE)
    isTRUE(mean(isProbe) > 0.5)
}

.reachesBothEnds <- function(level) {
    min(mean(level < .endWidth), mean(level > 1 - .endWidth)) >= 0.1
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

# Probe names say so. Without them, the values must keep strictly within the
# bounds and reach both, and the samples must be alike in level.
.isBounded <- function(data, sample, bound) {
    if (.hasCpgNames(sample)) {
        return(data$range[[2L]] > (1 - .endWidth) * bound || bound == 1)
    }
    totals <- data$totals[data$totals > 0]
    length(totals) > 0L && nrow(sample) >= .minRowsForShape &&
        .liesWithin(data$range, bound, .overshoot / 100) &&
        max(totals) < 2 * min(totals) &&
        .reachesBothEnds(rowMeans(sample, na.rm = TRUE) / bound)
}

.liesWithin <- function(range, bound, slack = .overshoot) {
    range[[1L]] >= -slack * bound && range[[2L]] <= (1 + slack) * bound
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
