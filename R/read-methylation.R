# Methylation, which comes as beta values, as percent or as M-values.

# A tenth of the sites lie this near to each bound.
.endWidth <- 0.3
# Normalising can push beta values this far beyond their bounds.
.overshoot <- 0.1

.hasCpgNames <- function(values) {
    names <- rownames(values)[.someRows(seq_len(nrow(values)))]
    isProbe <- grepl("^(cg[0-9]{8}|ch\\.[0-9XY]+\\.)", names, useBytes = TRUE)
    isTRUE(mean(isProbe) > 0.5)
}

.reachesBothEnds <- function(level) {
    min(mean(level < .endWidth), mean(level > 1 - .endWidth)) >= 0.1
}

# Sites lie on both sides of zero, and unlike logs of expression, about as far.
.looksLikeMValues <- function(sample) {
    level <- rowMeans(sample, na.rm = TRUE)
    .reachesBothEnds(1 / (1 + 2^-level)) && max(level) < -2 * min(level)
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
