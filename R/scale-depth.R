# How much of a marker-guided fit's signal each sample holds.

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
    wild <- which(sway > .scaleConstants$largestSway)
    totals <- data$totals
    if (length(wild) > 0L) {
        x <- .fillWithRowMeans(.readRows(data$values, data$usable[wild]))
        kept <- (.scaleConstants$largestSway / sway[wild])^2
        totals <- totals - unname(colSums(x * (1 - kept)))
    }
    totals / mean(totals)
}

# Totals also differ if the sources do, and dividing by them would then distort
# the shares. They are depths only if the edges add up to them much better than
# to a constant.
.areDepths <- function(totals, edges) {
    df <- nrow(edges) - ncol(edges)
    widest <- .constants$samples$widestTotals
    if (df < 2L || max(totals) > widest * min(totals)) {
        return(TRUE)
    }
    residuals <- qr.resid(qr(edges), cbind(1, totals))
    misfit <- colSums(residuals^2) / df
    misfit[[1L]] - misfit[[2L]] >
        .scaleConstants$depthShare * stats::var(totals)
}
