# A prepared problem holds what the C++ core needs: the candidates `k`, the
# `control`, the `points` with one column per feature, and the `sampleFactor` by
# which each sample was multiplied.

# Step 1 of the paper: unit-sum samples, without the dimmest features.
.prepareClassic <- function(data, control, k) {
    nSamples <- ncol(data$values)
    sampleFactor <- .weightFactor(control, nSamples) / .unitSumScale(data)
    rows <- .brightRows(data, sampleFactor, control$dropFraction)
    .checkMemory(4 * length(rows) * nSamples, "The classic method")
    list(
        k = k, control = control, sampleFactor = sampleFactor,
        points = t(.readUsable(data, rows)) * sampleFactor
    )
}

# Dividing by a sum that is negative would turn a sample over, and dividing by
# one that is nearly zero would blow up its noise.
.unitSumScale <- function(data) {
    totals <- data$totals
    if (data$range[[1L]] >= 0 || min(totals) > 0.01 * max(abs(totals))) {
        return(ifelse(totals > 0, totals, max(totals)))
    }
    .inform("scaling", "Some samples sum to about zero or less, so none was
        scaled to unit sum.")
    rep(.magnitude(data), length(totals))
}

.brightRows <- function(data, sampleFactor, dropFraction) {
    if (dropFraction == 0) {
        return(data$usable)
    }
    squares <- .rowProducts(data$values, sampleFactor)[data$usable]
    nKept <- length(squares) - floor(dropFraction * length(squares))
    data$usable[sort(order(squares, decreasing = TRUE)[seq_len(nKept)])]
}

# The refined method's step 1: samples on a common depth and weighted by their
# noise, and unit-length features in the basis of their main directions.
.prepareRefined <- function(data, control, k, nThreads) {
    plain <- rep(1 / .magnitude(data), ncol(data$values))
    rows <- .brightRows(data, plain, control$dropFraction)
    drawn <- .drawRows(rows, length(plain))
    # A copy of a sample would pass for a dimension without noise.
    distinct <- unique(data$twin)
    twin <- match(data$twin, distinct)
    x <- .readUsable(data, drawn)
    if (length(distinct) < ncol(x)) x <- x[, distinct, drop = FALSE]
    nAxes <- .countAxes(ncol(x), max(k))
    samples <- .weighSamples(data, x, control, nAxes)
    x <- .scaleColumns(x, samples$factor)

    if (length(drawn) < length(rows)) {
        factor <- replace(0 * plain, distinct, samples$factor)
        axes <- .mainAxes(.unitRows(x), nAxes)$vectors[twin, ]
        .freeMemory(prod(dim(data$values)))
        extra <- .distinctRows(data, rows, factor, axes, max(k), nThreads)
        .freeMemory(prod(dim(data$values)))
        x <- .readUsable(data, sort(union(drawn, extra)))
        x <- .scaleColumns(x, factor)[, distinct]
    }
    # A feature at its upper bound in all sources but one is a marker too.
    if (is.finite(control$upperBound)) {
        bound <- rep(control$upperBound * samples$factor, each = nrow(x))
        x <- rbind(x, pmax(bound - x, 0))
    }
    problem <- .compress(x, nAxes)
    problem$basis <- problem$basis[twin, , drop = FALSE]
    c(problem, list(
        k = k, control = control, sampleFactor = samples$factor[twin],
        nonNegative = data$range[[1L]] >= 0,
        rowSums = .expectedRowSums(data, samples$byDepth)
    ))
}

# What the rows of A should sum to. Samples on one scale are each one whole;
# otherwise, as in the paper, every source is taken to have the same total.
.expectedRowSums <- function(data, byDepth) {
    if (byDepth || !is.null(data$image) || min(data$totals) <= 0) {
        return(data$totals / .magnitude(data))
    }
    rep(1, length(data$totals))
}

.magnitude <- function(data) {
    max(abs(data$range))
}
