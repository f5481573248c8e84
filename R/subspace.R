# Cuts data of any size down to the features and directions that matter, so the
# refined method's cost hardly depends on that size.

# All directions of a few samples; of many, enough for signal and some noise.
.countAxes <- function(nSamples, maxK) {
    min(nSamples, max(32L, maxK + 8L))
}

# How many rows to hold in memory and work on.
.workingSize <- function(nSamples) {
    max(5000L, min(60000L, 2^22 %/% nSamples))
}

# A random sample describes the noise and the subspace as well as all rows do.
.drawRows <- function(rows, nSamples) {
    nDrawn <- .workingSize(nSamples)
    if (length(rows) <= nDrawn) {
        return(rows)
    }
    rows[sort(sample.int(length(rows), nDrawn))]
}

# Markers can be rare, so a random sample is topped up with the rows that stand
# out most surely along each main direction, on either side.
.distinctRows <- function(data, rows, sampleFactor, axes, maxK, nThreads) {
    nSamples <- sum(sampleFactor > 0)
    nAxes <- min(nSamples, max(maxK, 8L) + 1L)
    products <- .rowProducts(
        data$values, sampleFactor, axes[, seq_len(nAxes)], nThreads
    )
    squares <- products[rows, nAxes + 1L]
    residual <- squares
    for (j in seq_len(nAxes)) residual <- residual - products[rows, j]^2
    # With no residual to judge by, dim rows are the ones to distrust.
    noise <- if (nAxes < nSamples) {
        sqrt(pmax(residual, 0) / (nSamples - nAxes))
    } else {
        stats::median(abs(products[rows, nAxes]))
    }
    nEach <- 200L
    unique(unlist(lapply(seq_len(nAxes)[-1L], function(j) {
        along <- products[rows, j]
        sure <- sign(along) * pmax(abs(along) - 3 * noise, 0) / sqrt(squares)
        ranked <- rows[order(sure, na.last = NA)]
        c(utils::head(ranked, nEach), utils::tail(ranked, nEach))
    })))
}

# Unit-length rows, with weights that fade the dimmer three quarters: a first
# guess at precision, before any noise is known.
.unitRows <- function(x) {
    lengths <- sqrt(rowSums(x^2))
    seen <- lengths > 1e-100 * max(lengths)
    if (!all(seen)) {
        x <- x[seen, , drop = FALSE]
        lengths <- lengths[seen]
    }
    bright <- stats::quantile(lengths, 0.75, names = FALSE)
    list(
        directions = x / lengths, lengths = lengths,
        weights = pmin(lengths / bright, 1)^2
    )
}

# The first `nAxes` principal directions of weighted, uncentred features. For
# many samples, subspace iteration avoids a matrix of samples by samples.
.mainAxes <- function(features, nAxes) {
    scaled <- features$directions *
        sqrt(features$weights / sum(features$weights))
    if (ncol(scaled) <= 4L * nAxes) {
        axes <- eigen(crossprod(scaled), symmetric = TRUE)
    } else {
        basis <- matrix(stats::rnorm(ncol(scaled) * nAxes), ncol = nAxes)
        for (step in seq_len(4L)) {
            powered <- crossprod(scaled, scaled %*% basis)
            basis <- qr.Q(qr(powered, LAPACK = TRUE))
        }
        axes <- eigen(crossprod(scaled %*% basis), symmetric = TRUE)
        axes$vectors <- basis %*% axes$vectors
    }
    list(
        vectors = axes$vectors[, seq_len(nAxes), drop = FALSE],
        variances = pmax(axes$values[seq_len(nAxes)], 0)
    )
}

# The `Features` of src/subspace.h, and the `basis` that leads back to samples.
.compress <- function(x, nAxes) {
    features <- .unitRows(x)
    basis <- .mainAxes(features, nAxes)$vectors
    points <- t(features$directions %*% basis)
    list(
        points = points, basis = basis, nSamples = ncol(x),
        leftOut = pmax(1 - colSums(points^2), 0),
        length = features$lengths / max(features$lengths)
    )
}
