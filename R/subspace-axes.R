# Cuts data of any size down to the features and directions that matter, so the
# search's cost hardly depends on that size.

# All directions of a few samples; of many, enough for signal and some noise.
.countAxes <- function(nSamples, maxK) {
    min(nSamples, max(.constants$size$axes, maxK + 8L))
}

# How many rows to hold in memory and work on.
.workingSize <- function(nSamples) {
    size <- .constants$size
    max(size$fewestRows, min(size$mostRows, size$cells %/% nSamples))
}

.someOf <- function(x, n = .constants$size$someRows) {
    if (nrow(x) > n) x[.spreadOut(seq_len(nrow(x)), n), , drop = FALSE] else x
}

# Markers can be rare, so an even sample is topped up with the rows that stand
# out most surely along each main direction, on either side.
.withDistinctRows <- function(data, rows, drawn, x, samples, k, nThreads) {
    nSamples <- ncol(x)
    nAxes <- min(nSamples, max(k, .defaults$mostSources[["cone"]]) + 1L)
    some <- .someOf(x, .constants$size$fewestRows)
    axes <- .mainAxes(.unitRows(some), .countAxes(nSamples, max(k)))$vectors
    distinct <- unique(data$twin)
    factor <- replace(
        numeric(ncol(data$values)), distinct, samples$factor / .magnitude(data)
    )
    .freeMemory(prod(dim(data$values)))
    products <- .rowProducts(
        data$values, factor, axes[match(data$twin, distinct), seq_len(nAxes)],
        nThreads
    )
    if (length(rows) < nrow(products)) products <- products[rows, ]
    extremes <- .cppExtremes(
        products, nSamples, .constants$corners$margin, .constants$size$extremes
    )
    sort(union(drawn, rows[extremes]))
}

# Unit-length rows, with weights that fade the dimmer three quarters: a first
# guess at precision, before any noise is known.
.unitRows <- function(x) {
    lengths <- sqrt(.cppRowSquares(x))
    seen <- lengths > 1e-100 * max(lengths)
    if (!all(seen)) {
        x <- x[seen, , drop = FALSE]
        lengths <- lengths[seen]
    }
    bright <- stats::quantile(lengths, .constants$samples$bright, names = FALSE)
    list(
        directions = x / lengths, lengths = lengths, seen = seen,
        weights = pmin(lengths / bright, 1)^2
    )
}

# The same for rows that count alike, none of them zero.
.equalRows <- function(x) {
    list(directions = x / sqrt(.cppRowSquares(x)), weights = rep(1, nrow(x)))
}

# The first `nAxes` principal directions of weighted, uncentred features. Many
# samples are first cut down to the span of those directions.
.mainAxes <- function(features, nAxes) {
    rows <- features$directions
    if (ncol(rows) <= 2L * nAxes) {
        axes <- .cppPrincipalAxes(rows, features$weights)
    } else {
        basis <- .mainSpan(rows * sqrt(features$weights), nAxes)
        axes <- .cppPrincipalAxes(.cppProduct(rows, basis), features$weights)
        axes$vectors <- basis %*% axes$vectors
    }
    list(
        vectors = axes$vectors[, seq_len(nAxes), drop = FALSE],
        variances = axes$variances[seq_len(nAxes)]
    )
}

# Exact up to a few hundred samples. Beyond, subspace iteration avoids a matrix
# of samples by samples.
.mainSpan <- function(rows, nAxes) {
    nSteps <- 4L
    if (ncol(rows) <= 4L * nSteps * nAxes) {
        vectors <- eigen(.cppCrossProduct(rows, rows), TRUE)$vectors
        return(vectors[, seq_len(nAxes), drop = FALSE])
    }
    basis <- matrix(stats::rnorm(ncol(rows) * nAxes), ncol = nAxes)
    for (step in seq_len(nSteps)) {
        stretched <- .cppCrossProduct(rows, .cppProduct(rows, basis))
        basis <- qr.Q(qr(stretched, LAPACK = TRUE))
    }
    basis
}

# The `Features` of the C++ core, and the `basis` that leads back to samples.
.compress <- function(x, nAxes) {
    features <- .unitRows(x)
    basis <- .mainAxes(features, nAxes)$vectors
    points <- t(.cppProduct(features$directions, basis))
    list(
        points = points, basis = basis, nSamples = ncol(x),
        seen = features$seen, length = features$lengths / max(features$lengths),
        leftOut = if (nAxes < ncol(x)) {
            pmax(1 - colSums(points^2), 0)
        } else {
            numeric(ncol(points))
        }
    )
}
