# What the refined method learns about each sample before it looks for edges.

# Whether the samples must be divided by their totals. Counts always must.
# Totals can also differ because the sources do, and dividing would then distort
# the shares. The two cases can be told apart: if every sample is one whole, a
# constant feature is itself a mixture, so it lies in the signal subspace.
.differsInDepth <- function(data, x, nAxes) {
    totals <- data$totals / mean(data$totals)
    if (data$range[[1L]] < 0 || !is.null(data$image)) {
        return(FALSE)
    }
    if (data$wholeNumbers || max(totals) > 3 * min(totals)) {
        return(TRUE)
    }
    nSamples <- length(totals)
    if (nSamples < 5L || stats::sd(totals) < 0.01) {
        return(FALSE)
    }
    rank <- min(8L, nSamples - max(2L, ceiling(nSamples / 3)))
    signal <- .mainAxes(.unitRows(x), nAxes)$vectors[, seq_len(rank)]
    outside <- sum((1 - signal %*% colSums(signal))^2) / (nSamples - rank)
    outside > stats::var(totals) / 3
}

# Each sample's noise as a multiple of the usual, at least 1. Left as it is, one
# noisy sample would pass for a source. Noise is what the other samples cannot
# predict, which needs enough of them to predict the signal.
.sampleNoise <- function(x, nAxes) {
    if (ncol(x) < 7L || nrow(x) < 5L * min(ncol(x), nAxes)) {
        return(rep(1, ncol(x)))
    }
    features <- .unitRows(x)
    axes <- .mainAxes(features, nAxes)
    bright <- features$directions[features$weights == 1, , drop = FALSE]
    # A median, since a source seen in one sample only shows in few features.
    spread <- apply(abs(.predictionErrors(bright, axes)), 2L, stats::median)
    usual <- sqrt(1.5) * stats::median(spread)
    if (usual < 1e-6) {
        return(rep(1, ncol(x)))
    }
    pmin(pmax(spread / usual, 1), 10)
}

# The residuals of each sample regressed on all the others, through the inverse
# of the second moments. Directions beyond the axes share one variance.
.predictionErrors <- function(directions, axes) {
    variances <- axes$variances + 1e-12
    nOthers <- nrow(axes$vectors) - ncol(axes$vectors)
    background <- if (nOthers > 0L) {
        nOthers / max(1 - sum(variances), 1e-12 * nOthers)
    } else {
        0
    }
    scaled <- .scaleColumns(axes$vectors, 1 / variances - background)
    errors <- tcrossprod(directions %*% scaled, axes$vectors) +
        background * directions
    .scaleColumns(errors, 1 / (rowSums(scaled * axes$vectors) + background))
}
