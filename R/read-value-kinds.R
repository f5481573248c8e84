# What kind of values the data hold: methylation, or ones that do not add up
# over the sources, such as logarithms, stabilised counts and centred values.

# A centred mean is this small next to the standard deviation, and a
# standardised deviation this close to 1 in a subset of the samples.
.centredMean <- 0.01
.unitDeviation <- 0.3
# A tenth of the sites lie this near to each bound.
.endWidth <- 0.3
# Normalising can push beta values this far beyond their bounds.
.overshoot <- 0.1

.methylationAdvice <- "For shares of named cell types, give the beta values of
    sorted cells to camGuided(sources = ). EpiDISH's centDHSbloodDMC.m is such a
    reference for blood, and referenceProfiles() makes one from sorted samples."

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
        .warnIfLogged(name, sample, data$range[[2L]], reading$assay) ||
        .warnIfSomeLogged(sample, name)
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
