# How much of a marker-guided fit's signal each sample holds.

# Multiplies the share of the totals' variance that no source explains.
.sampleDepthEvidence <- 1.5
# Sources alone seldom spread the totals over more than this ratio.
.sampleWidestTotals <- 3
# Totals whose steps hold less of their variance are a smooth series.
.sampleSmooth <- 0.2
# A feature that moves the totals by this share on its own counts half.
.sampleErratic <- 0.01
# A feature that moves the totals by more than this on its own is damped.
.largestSway <- 0.005
# The totals are depths if they explain this share of their own variance beyond
# what composition does.
.depthShare <- 1/3

# Images, signed data and bounded values are on one scale by nature.
.canDifferInDepth <- function(data, control) {
    data$range[[1L]] >= 0 && is.null(data$image) &&
        !is.finite(control$upperBound) && all(data$totals > 0)
}

.roughDepth <- function(data, control) {
    if (!.canDifferInDepth(data, control)) {
        return(rep(1, length(data$totals)))
    }
    data$totals / mean(data$totals)
}

# The `divisor` that brings the samples to one scale, and the `rowSums` that the
# mixing matrix should have.
.depthGivenEdges <- function(data, edges, control) {
    ones <- rep(1, nrow(edges))
    if (!is.null(data$image)) {
        return(list(divisor = ones, rowSums = data$totals / .magnitude(data)))
    }
    depth <- ones
    if (.canDifferInDepth(data, control)) {
        totals <- .steadyTotals(data, edges)
        if (.areDepths(totals, edges)) depth <- totals
    }
    list(divisor = depth, rowSums = depth)
}

# The totals, with a mean of one, after damping each feature that moves them on
# its own. Globins can take half of the reads and follow none of the sources.
.steadyTotals <- function(data, edges) {
    perTotal <- 1 / data$totals
    span <- qr(edges * perTotal * mean(data$totals))
    basis <- qr.Q(span)[, seq_len(span$rank), drop = FALSE]
    products <- .rowProducts(data$values, perTotal, basis)
    products <- products[data$usable, , drop = FALSE]
    unexplained <- products[, span$rank + 1L] -
        rowSums(products[, seq_len(span$rank), drop = FALSE]^2)
    sway <- sqrt(pmax(unexplained, 0) / max(nrow(edges) - span$rank, 1L))
    wild <- which(sway > .largestSway)
    totals <- data$totals
    if (length(wild) > 0L) {
        x <- .fillWithRowMeans(.readRows(data$values, data$usable[wild]))
        kept <- (.largestSway / sway[wild])^2
        totals <- totals - unname(colSums(x * (1 - kept)))
    }
    totals / mean(totals)
}

# Totals also differ if the sources do, and dividing by them would then distort
# the shares. They are depths only if the edges add up to them much better than
# to a constant.
.areDepths <- function(totals, edges) {
    df <- nrow(edges) - ncol(edges)
    widest <- .sampleWidestTotals
    if (df < 2L || max(totals) > widest * min(totals)) {
        return(TRUE)
    }
    residuals <- qr.resid(qr(edges), cbind(1, totals))
    misfit <- colSums(residuals^2) / df
    misfit[[1L]] - misfit[[2L]] >
        .depthShare * stats::var(totals)
}

# The directions that sources may take up, leaving some to judge the rest by.
.signalAxes <- function(x, nAxes, k) {
    usual <- min(.mostSources[["cone"]], (2L * ncol(x)) %/% 3L)
    rank <- min(max(usual, k), ncol(x) - 2L)
    .mainAxes(.unitRows(x), nAxes)$vectors[, seq_len(rank), drop = FALSE]
}

# A few features, such as globins, can take most of a sample and follow no
# source. Each counts in the totals only as far as the others predict it.
.totalsWithoutErratic <- function(x, totals, nAxes, k) {
    erratic <- .sampleErratic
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
    evidence <- (diff(log(range(totals))) / log(.sampleWidestTotals))^2
    if (ncol(x) >= 5L && evidence > 1e-12 && evidence < 1) {
        signal <- .signalAxes(x, nAxes, k)
        outside <- sum((1 - signal %*% colSums(signal))^2) /
            (ncol(x) - ncol(signal))
        evidence <- evidence + .sampleDepthEvidence * outside /
            stats::var(totals / mean(totals))
    }
    min(evidence^4, 1)
}

# Totals that change smoothly from sample to sample belong to a spectrum or a
# time series. Dividing by them would blow up the noise of the dark samples.
.isSmooth <- function(totals) {
    mean(diff(totals)^2) < .sampleSmooth * stats::var(totals) &&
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

# Totals in which all bright features count alike.
.evenTotals <- function(x) {
    level <- rowMeans(x)
    totals <- drop(crossprod(x, 1 / (level + .typicalLevel(level))))
    pmax(totals / mean(totals), .Machine$double.eps)
}

# Each sample's median ratio to the mean, over the bright features.
.medianDepth <- function(x) {
    x <- .someOf(x, .fewestRows)
    even <- .evenTotals(x)
    x <- .scaleColumns(x, 1 / even)
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    logged <- log(x[level >= typical, , drop = FALSE] + typical / 100)
    depth <- even * exp(.cppColumnMedians(logged - rowMeans(logged)))
    depth / mean(depth)
}

# Totals that differ only a little may do so because the sources do.
.differInDepth <- function(data) {
    max(data$totals) > sqrt(.sampleWidestTotals) * min(data$totals)
}

# Depth is the part of the totals that the known shares do not explain.
.scaleToDepth <- function(mixing, data) {
    if (min(mixing) < 0 || any(abs(rowSums(mixing) - 1) > 0.02) ||
        min(data$totals) <= 0) {
        return(mixing)
    }
    totals <- data$totals / mean(data$totals)
    if (max(abs(qr.resid(qr(mixing), totals))) < 0.1) {
        return(mixing)
    }
    .inform("scaling", "The samples differ in depth, so the rows of
        {.arg mixing} were scaled by their totals.")
    mixing * totals
}
