# Rare markers added on each side of each direction, in large data.
.extremeRows <- 200
# A noisy sample counts for no less than this part of a usual one.
.sampleLeastWeight <- 0.1
# Standard deviations taken off a feature's purity, under irregular noise with
# its heavy tails, and at least under white noise.
.cornerMargin <- 3
# What the C++ core is given.
.cornerConstants <- list(
    # The outermost features can be corners; at least some are clustered.
    candidates = 6000,
    clustered = 500,
    margin = .cornerMargin,
    whiteMargin = 1.5,
    # So many of the purest features anchor a corner, but none that is `lag`
    # errors behind the best. More join within `softness` errors of them.
    purest = 12,
    lag = 3,
    softness = 0.2,
    # Even a noise-free feature is this far off, relative to its corner.
    modelError = 0.02,
    # The width of a corner, in standard deviations of a varying source.
    window = 3,
    # The width, in errors, at which a crowd of pure features is sought.
    crowd = 1
)

# The cone search's problem: samples on a common depth and weighted by their
# noise, unit-length features in the basis of their main directions, and the
# signal subspace for each k. Choosing among several k also takes the next ones.
.prepareCone <- function(data, control, k, nThreads, spectraOnly = FALSE) {
    plain <- rep(1 / .magnitude(data), ncol(data$values))
    rows <- .brightRows(data, plain, control$dropFraction)
    drawn <- .spreadOut(rows, .workingSize(length(plain)))
    column <- match(data$firstCopy, data$distinct)
    x <- .readDistinct(data, drawn)
    nAxes <- .countAxes(ncol(x), max(k))
    samples <- .weighSamples(data, x, control, nAxes, min(k))
    x <- .scaleColumns(x, samples$factor)
    if (length(drawn) < length(rows)) {
        drawn <- .withDistinctRows(data, rows, drawn, x, samples, k, nThreads)
        x <- .scaleColumns(.readDistinct(data, drawn), samples$factor)
    }
    someRows <- .someOf(x, .enoughRows / 4)[, column, drop = FALSE]
    if (is.finite(control$upperBound)) {
        x <- .fromBothEnds(.scaleColumns(x, 1 / samples$factor))
        x <- .scaleColumns(x, samples$factor)
        drawn <- c(drawn, drawn)
    }
    problem <- .compress(x, nAxes)
    problem$basis <- problem$basis[column, , drop = FALSE]
    problem <- c(problem, list(
        recipe = "cone", k = k, control = control, rows = drawn[problem$seen],
        constants = .cornerConstants, sampleFactor = samples$factor[column],
        noiseFactor = (samples$factor * samples$depth)[column],
        nonNegative = data$range[[1L]] >= 0, someRows = someRows,
        depthPower = samples$power, totals = samples$totals[column]
    ))
    ks <- union(c(1L, k), if (control$choosing && !spectraOnly) k + 1L)
    problem$subspaces <- stats::setNames(
        .cppSubspaces(problem, ks, .noiseConstants, nThreads), ks
    )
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

# What the cone search learns about each sample before it looks for edges.

# For the distinct samples, whose working rows are `x`: their `totals`, the
# `depth` that they are divided by, the whole `factor` to multiply each by, and
# the `power` of the totals that the rows of A should sum to.
.weighSamples <- function(data, x, control, nAxes, k) {
    distinct <- data$distinct
    totals <- data$totals[distinct] / .magnitude(data)
    some <- .someOf(x, max(.enoughRows, 10L * ncol(x)))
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
        if (counts || !.isSmooth(totals[order(distinct)])) {
            depth <- (totals / mean(totals))^power
        }
    }
    factor <- .weightFactor(control, length(data$firstCopy))[distinct] / depth
    if (is.null(control$sampleWeights)) {
        factor <- factor / .sampleNoise(.scaleColumns(some, factor), nAxes)
    }
    list(factor = factor, depth = depth, power = power, totals = totals)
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
    pmin(pmax(spread / usual, 1), 1 / .sampleLeastWeight)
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

# Markers can be rare, so an even sample is topped up with the rows that stand
# out most surely along each main direction, on either side.
.withDistinctRows <- function(data, rows, drawn, x, samples, k, nThreads) {
    nSamples <- ncol(x)
    nAxes <- min(nSamples, max(k, .mostSources[["cone"]]) + 1L)
    some <- .someOf(x, .fewestRows)
    axes <- .mainAxes(.unitRows(some), .countAxes(nSamples, max(k)))$vectors
    distinct <- data$distinct
    factor <- replace(
        numeric(ncol(data$values)), distinct, samples$factor / .magnitude(data)
    )
    .freeMemory(prod(dim(data$values)))
    products <- .rowProducts(
        data$values, factor,
        axes[match(data$firstCopy, distinct), seq_len(nAxes)], nThreads
    )
    products <- products[rows, , drop = FALSE]
    extremes <- .cppExtremes(
        products, nSamples, .cornerMargin, .extremeRows
    )
    rows[rows %in% c(drawn, rows[extremes])]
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

# The `deviations` of some features from their levels, in units in which dim
# ones count for little, and which of them are `bright`.
.relativeDeviations <- function(data,
    nRows = .workingSize(ncol(data$values)) %/% 4L) {
    x <- .readDistinct(data, .spreadOut(data$usable, nRows))
    if (is.null(data$upperBound)) x <- .scaleColumns(x, 1 / .evenTotals(x))
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    deviations <- (x - level) / (level + typical)
    # A noisy sample is not an individual.
    spread <- colMeans(abs(deviations))
    usual <- pmax(spread, stats::median(spread), .Machine$double.eps)
    list(
        deviations = .scaleColumns(deviations, 1 / usual),
        bright = level >= typical
    )
}

# Whether the main direction of the deviations is more than noise would give.
.showPattern <- function(features) {
    x <- features$deviations
    axes <- .mainAxes(
        list(directions = x, weights = rep(1, nrow(x))),
        .countAxes(ncol(x), 1L)
    )
    usual <- sum(x^2) / nrow(x) / (ncol(x) - 1L)
    edge <- .noiseEdge(list(nSamples = ncol(x), nFeatures = nrow(x)))
    axes$variances[[1L]] > edge * usual
}
