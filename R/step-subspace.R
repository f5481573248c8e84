# What the cone search works on: samples on a common depth and weighted by their
# noise, unit-length features in the basis of their main directions, and the
# signal subspace for each k.

# In large data, so many rows are added on each side of each direction, if they
# stand out by this many standard deviations.
.extremeRows <- 200L
.extremeMargin <- 3
# A sample counts as at most this many times as noisy as a usual one.
.noisiestSample <- 10

# The `problem` of .findCones(). Choosing among several k also takes the
# subspaces of the next ones, unless only the spectra are wanted.
.prepareCone <- function(data, control, k, nThreads, spectraOnly = FALSE) {
    plain <- rep(1 / .magnitude(data), ncol(data$values))
    usable <- .brightRows(data, plain, control$dropFraction)
    # Of too many rows, a smaller sample will do, as the extremes are added.
    size <- .workingSize(length(plain))
    if (length(usable) > size) size <- max(.fewestRows, size %/% 2L)
    rows <- .spreadOut(usable, size)
    x <- .readDistinct(data, rows)
    nAxes <- .countAxes(ncol(x), max(k))
    depth <- .sampleDepth(data, control, min(k), x)
    factor <- .sampleFactors(data, x, control, depth$divisor, nAxes)
    if (length(rows) < length(usable)) {
        more <- setdiff(.extremes(data, usable, x, factor, k, nThreads), rows)
        x <- rbind(x, .readDistinct(data, more))
        rows <- c(rows, more)
    }
    column <- match(data$firstCopy, data$distinct)
    someRows <- .scaleColumns(.someOf(x, .enoughRows / 4), factor)
    shallow <- isTRUE(control$search$shallow > 0)
    counts <- if (shallow) .informativeCounts(x, control$search$unit)
    if (is.finite(control$upperBound)) {
        x <- .fromBothEnds(x)
        rows <- c(rows, rows)
    }
    x <- .scaleColumns(x, factor)
    problem <- .compress(x, nAxes)
    problem$basis <- problem$basis[column, , drop = FALSE]
    problem <- c(problem, list(
        k = k, control = control, rows = rows[problem$seen],
        sampleFactor = factor[column], depth = depth, counts = counts,
        nonNegative = data$range[[1L]] >= 0,
        someRows = someRows[, column, drop = FALSE]
    ))
    ks <- union(c(1L, k), if (control$choosing && !spectraOnly) k + 1L)
    problem$subspaces <- .cppSubspaces(problem, ks, nThreads)
    names(problem$subspaces) <- ks
    problem
}

# The variances around the k-th direction of the noise-weighted features.
.spectra <- function(problem) {
    field <- function(name) vapply(problem$subspaces, `[[`, 0, name)
    list(
        byK = list2DF(list(
            k = as.integer(names(problem$subspaces)), last = field("last"),
            following = field("following"), residual = field("residual")
        )),
        nFeatures = ncol(problem$points), nSamples = problem$nSamples
    )
}

# What each distinct sample is multiplied by, for its depth and its weight.
.sampleFactors <- function(data, x, control, divisor, nAxes) {
    factor <- (.weightFactor(control, length(divisor)) / divisor)[data$distinct]
    if (!is.null(control$sampleWeights)) {
        return(factor)
    }
    some <- .someOf(x, max(.fewestRows, 10L * ncol(x)))
    factor / .sampleNoise(.scaleColumns(some, factor), nAxes)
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
    pmin(pmax(spread / usual, 1), .noisiestSample)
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

# Markers can be rare, so the even sample `x` is topped up with those `rows`
# that stand out most surely along each main direction, on either side.
.extremes <- function(data, rows, x, factor, k, nThreads) {
    nAxes <- min(ncol(x), max(k, .usualSources) + 1L)
    some <- .scaleColumns(.someOf(x, .fewestRows), factor)
    axes <- .mainAxes(.unitRows(some), .countAxes(ncol(x), max(k)))$vectors
    axes <- axes[match(data$firstCopy, data$distinct), seq_len(nAxes)]
    factor <- replace(
        numeric(ncol(data$values)), data$distinct, factor / .magnitude(data)
    )
    if (!.isDense(data$values)) .freeMemory(prod(dim(data$values)))
    products <- .rowProducts(data$values, factor, axes, nThreads)
    products[-rows, ] <- 0
    found <- .cppExtremes(products, ncol(x), .extremeMargin, .extremeRows)
    rows[rows %in% found]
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
