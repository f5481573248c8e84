# What the cone search learns about each sample before it looks for edges.

# For the distinct samples, whose working rows are `x`: their `totals`, the
# `depth` that they are divided by, the whole `factor` to multiply each by, and
# the `power` of the totals that the rows of A should sum to.
.weighSamples <- function(data, x, control, nAxes, k) {
    distinct <- unique(data$twin)
    totals <- data$totals[distinct] / .magnitude(data)
    some <- .someOf(x, max(.constants$size$someRows, 10L * ncol(x)))
    depth <- rep(1, length(totals))
    power <- 0
    if (!is.null(data$image) || min(totals) <= 0) {
        # As in the paper, every source is then taken to have the same total.
        power <- 1
    } else if (.canDifferInDepth(data, control)) {
        # Equal totals show that the samples were divided by theirs.
        counts <- max(totals) < 1.001 * min(totals) ||
            .areCounts(some, .magnitude(data))
        totals <- .totalsWithoutErratic(x, totals, nAxes, k)
        power <- if (counts) 1 else .depthPower(some, totals, nAxes, k)
        if (counts || !.isSmooth(totals)) depth <- (totals / mean(totals))^power
    }
    factor <- .weightFactor(control, length(data$twin))[distinct] / depth
    if (is.null(control$sampleWeights)) {
        factor <- factor / .sampleNoise(.scaleColumns(some, factor), nAxes)
    }
    list(factor = factor, depth = depth, power = power, totals = totals)
}

# The directions that sources may take up, leaving some to judge the rest by.
.signalAxes <- function(x, nAxes, k) {
    usual <- min(.defaults$mostSources[["cone"]], (2L * ncol(x)) %/% 3L)
    rank <- min(max(usual, k), ncol(x) - 2L)
    .mainAxes(.unitRows(x), nAxes)$vectors[, seq_len(rank), drop = FALSE]
}

# A few features, such as globins, can take most of a sample and follow no
# source. Each counts in the totals only as far as the others predict it.
.totalsWithoutErratic <- function(x, totals, nAxes, k) {
    erratic <- .constants$samples$erratic
    large <- drop(x %*% (1 / totals)) / ncol(x) > erratic
    # Among few features, all are large.
    if (!any(large) || nrow(x) < 2 / erratic || ncol(x) < 5L) {
        return(totals)
    }
    rest <- totals - colSums(x[large, , drop = FALSE])
    if (min(rest) <= 1e-6 * max(totals)) {
        return(totals)
    }
    signal <- .signalAxes(
        .scaleColumns(.someOf(x[!large, ]), 1 / rest), nAxes, k
    )
    shares <- .scaleColumns(x[large, , drop = FALSE], 1 / rest)
    variance <- rowSums((shares - shares %*% tcrossprod(signal))^2) /
        (ncol(x) - ncol(signal))
    rest * (1 + colSums(shares / (1 + (variance / erratic^2)^2)))
}

# From 0 to 1, how far the totals are depth. They can also differ because the
# sources do, and dividing by them would then distort the shares. But if every
# sample is one whole, a constant feature is itself a mixture, and so lies in
# the signal subspace.
.depthPower <- function(x, totals, nAxes, k) {
    constants <- .constants$samples
    evidence <- (diff(log(range(totals))) / log(constants$widestTotals))^2
    if (ncol(x) >= 5L && evidence > 1e-12 && evidence < 1) {
        signal <- .signalAxes(x, nAxes, k)
        outside <- sum((1 - signal %*% colSums(signal))^2) /
            (ncol(x) - ncol(signal))
        evidence <- evidence + constants$depthEvidence * outside /
            stats::var(totals / mean(totals))
    }
    min(evidence^4, 1)
}

# Totals that change smoothly from sample to sample belong to a spectrum or a
# time series. Dividing by them would blow up the noise of the dark samples.
.isSmooth <- function(totals) {
    mean(diff(totals)^2) < .constants$samples$smooth * stats::var(totals) &&
        length(totals) >= 10L
}

# Whole numbers, or whole multiples of a least value that many cells have.
.areCounts <- function(x, magnitude) {
    cells <- x[x > 0]
    units <- c(1 / magnitude, if (mean(cells == min(cells)) > 0.002) min(cells))
    any(vapply(units, function(unit) {
        counts <- cells / unit
        isWhole <- function(some) all(abs(some - round(some)) < 1e-5)
        min(counts) > 0.5 && max(counts) < 2^31 &&
            isWhole(utils::head(counts)) && isWhole(counts)
    }, logical(1)))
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
    spread <- .cppColumnMedians(abs(.predictionErrors(bright, axes)))
    usual <- stats::median(spread)
    if (usual < 1e-6) {
        return(rep(1, ncol(x)))
    }
    pmin(pmax(spread / usual, 1), 1 / .constants$samples$leastWeight)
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
