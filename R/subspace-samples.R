# What the refined method learns about each sample before it looks for edges.

# For the distinct samples, whose working rows are `x`: the `factor` to multiply
# each by, and whether they differ in depth.
.weighSamples <- function(data, x, control, nAxes) {
    distinct <- unique(data$twin)
    totals <- data$totals[distinct] / mean(data$totals[distinct])
    depth <- if (.mayHaveDepth(data, control)) {
        .findDepth(x, totals, .magnitude(data), nAxes)
    }
    factor <- .weightFactor(control, length(data$twin))[distinct] /
        .magnitude(data)
    if (!is.null(depth)) factor <- factor / depth
    if (control$stages[["sampleNoise"]] && is.null(control$sampleWeights)) {
        factor <- factor / .sampleNoise(.scaleColumns(x, factor), nAxes)
    }
    list(factor = factor, byDepth = !is.null(depth))
}

# Images, signed data and bounded values are on one scale by nature.
.mayHaveDepth <- function(data, control) {
    control$stages[["depth"]] && data$range[[1L]] >= 0 &&
        is.null(data$image) && !is.finite(control$upperBound) &&
        all(data$totals > 0)
}

# What to divide the samples by, or NULL if they are on one scale already.
.findDepth <- function(x, totals, magnitude, nAxes) {
    if (.areCounts(x)) {
        return(totals)
    }
    if (.differInDepth(x / magnitude, totals, nAxes)) {
        if (.isSmooth(totals)) rep(1, length(totals)) else totals
    }
}

# Totals that change smoothly from sample to sample belong to a spectrum or a
# time series. Dividing by them would blow up the noise of the dark samples.
.isSmooth <- function(totals) {
    length(totals) >= 10L && mean(diff(totals)^2) < 0.2 * stats::var(totals)
}

# Whole numbers, or whole multiples of a least value that many cells have.
.areCounts <- function(x) {
    cells <- x[.spreadOut(seq_len(nrow(x)), 2000L), ]
    cells <- cells[cells > 0]
    units <- c(1, if (mean(cells == min(cells)) > 0.002) min(cells))
    any(vapply(units, function(unit) {
        counts <- cells / unit
        min(counts) > 0.5 && max(counts) < 2^31 &&
            all(abs(counts - round(counts)) < 1e-6)
    }, logical(1)))
}

# Totals can differ because the sources do, and dividing by them would then
# distort the shares. But if every sample is one whole, a constant feature is
# itself a mixture, and so lies in the signal subspace.
.differInDepth <- function(x, totals, nAxes) {
    if (max(totals) > 3 * min(totals)) {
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
