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
    if (nrow(sample) < .inputConstants$minRowsForOrder) {
        return(NULL)
    }
    isCentred <- function(centre, spread) {
        offset <- stats::median(abs(centre) / spread, na.rm = TRUE)
        isTRUE(offset < .inputConstants$centredMean)
    }
    level <- rowMeans(sample, na.rm = TRUE)
    spread <- sqrt(rowSums((sample - level)^2, na.rm = TRUE) /
        (rowSums(!is.na(sample)) - 1L))
    middle <- apply(sample, 1L, stats::median, na.rm = TRUE)
    usual <- stats::median(spread, na.rm = TRUE)
    isUnit <- abs(spread - 1) < .inputConstants$unitDeviation & abs(level) < 1
    if (isCentred(level, spread) || isCentred(middle, spread)) {
        "each feature is centred on zero"
    } else if (isTRUE(mean(isUnit, na.rm = TRUE) > 2 / 3)) {
        "each feature has a standard deviation of about 1"
    } else if (isTRUE(max(abs(totals)) <
        .inputConstants$centredMean * usual * sqrt(nrow(sample)))) {
        "each sample is centred on zero"
    }
}
