# Cuts data of any size down to the features and directions that matter, so the
# search's cost hardly depends on that size.

# Directions kept of many samples: the signal, and enough of the noise.
.mostAxes <- 32
# The most sources that each search tries by default.
.usualSources <- 8L
.mostSources <- c(cone = .usualSources, bundles = 15L)
# Rounds that fill gaps from a low-rank fit, short of fitting the noise.
.fillRounds <- 10L

# All directions of a few samples; of many, enough for signal and some noise.
.countAxes <- function(nSamples, maxK) {
    min(nSamples, max(.mostAxes, maxK + 8L))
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
    bright <- stats::quantile(lengths, 0.75, names = FALSE)
    list(
        directions = x / lengths, lengths = lengths, seen = seen,
        weights = pmin(lengths / bright, 1)^2
    )
}

# The main axes of rows that count as they are, or alike if none is zero.
.plainAxes <- function(x, nAxes, alike = FALSE) {
    if (alike) x <- x / sqrt(.cppRowSquares(x))
    .mainAxes(list(directions = x, weights = rep(1, nrow(x))), nAxes)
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

# Usable rows as a dense matrix, with any gaps filled from a low-rank fit.
.readUsable <- function(data, rows) {
    x <- unname(.readRows(data$values, rows))
    if (!anyNA(x)) {
        return(x)
    }
    gaps <- is.na(x)
    x <- .fillWithRowMeans(x / .magnitude(data))
    rank <- min(.usualSources, ncol(x) %/% 2L)
    for (round in seq_len(.fillRounds)) {
        axes <- .mainAxes(.unitRows(x), rank)$vectors
        x[gaps] <- tcrossprod(x %*% axes, axes)[gaps]
        if (data$range[[1L]] >= 0) x <- pmax(x, 0)
    }
    x * .magnitude(data)
}

# The rows in units of the largest value, without repeated samples: a copy of a
# sample would pass for a dimension without noise.
.readDistinct <- function(data, rows) {
    x <- .readUsable(data, rows) / .magnitude(data)
    x[, data$distinct, drop = FALSE]
}

# A bounded feature that is high in all sources but one is a marker too.
.fromBothEnds <- function(x) {
    ends <- .bothEnds(x)
    pmax(rbind(x - ends[[1L]], ends[[2L]] - x), 0)
}

# Arrays reach neither bound, so both are taken from the data, outliers aside.
.bothEnds <- function(x) {
    values <- .someOf(x, .fewestRows)
    ends <- stats::quantile(values, c(0.02, 0.98), names = FALSE)
    ends <- range(ends, rowMeans(x))
    if (ends[[1L]] == ends[[2L]]) range(0, x) else ends
}

.brightRows <- function(data, sampleFactor, dropFraction) {
    if (dropFraction == 0) {
        return(data$usable)
    }
    squares <- .rowProducts(data$values, sampleFactor)[data$usable]
    nKept <- length(squares) - floor(dropFraction * length(squares))
    data$usable[sort(order(squares, decreasing = TRUE)[seq_len(nKept)])]
}

# The mean of the levels, with the brightest tenth held back. Unlike a median it
# hardly depends on how many undetected features are listed.
.typicalLevel <- function(level) {
    mean(.heldBack(level, 0.1))
}

.heldBack <- function(level, share) {
    pmin(level, stats::quantile(level, 1 - share, names = FALSE))
}

# Noise alone puts its strongest direction at the Marchenko-Pastur edge. Unequal
# weights halve the features' effective number, and unequal samples `lift` it.
.noiseEdge <- function(spectra, lift = 1.4) {
    lift * (1 + sqrt(2 * spectra$nSamples / spectra$nFeatures))^2
}

# What each sample is multiplied by to give it the weight that the user set.
.weightFactor <- function(control, nSamples) {
    weights <- control$sampleWeights %||% rep(1, nSamples)
    sqrt(weights / max(weights))
}

# The same, with samples of any `depth` counting alike. An empty one has NA.
.factorsForDepth <- function(depth, control) {
    depth[is.na(depth)] <- max(depth, na.rm = TRUE)
    .weightFactor(control, length(depth)) * min(depth) / depth
}
