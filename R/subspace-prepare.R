# The cone search's problem: samples on a common depth and weighted by their
# noise, unit-length features in the basis of their main directions, and the
# signal subspace for each k. Choosing among several k also takes the next ones.
.prepareCone <- function(data, control, k, nThreads, spectraOnly = FALSE) {
    plain <- rep(1 / .magnitude(data), ncol(data$values))
    rows <- .brightRows(data, plain, control$dropFraction)
    drawn <- .spreadOut(rows, .workingSize(length(plain)))
    twin <- match(data$twin, unique(data$twin))
    x <- .readDistinct(data, drawn)
    nAxes <- .countAxes(ncol(x), max(k))
    samples <- .weighSamples(data, x, control, nAxes, min(k))
    x <- .scaleColumns(x, samples$factor)
    if (length(drawn) < length(rows)) {
        drawn <- .withDistinctRows(data, rows, drawn, x, samples, k, nThreads)
        x <- .scaleColumns(.readDistinct(data, drawn), samples$factor)
    }
    someRows <- .someOf(x, .constants$size$someRows / 4)[, twin, drop = FALSE]
    if (is.finite(control$upperBound)) {
        x <- .fromBothEnds(.scaleColumns(x, 1 / samples$factor))
        x <- .scaleColumns(x, samples$factor)
        drawn <- c(drawn, drawn)
    }
    problem <- .compress(x, nAxes)
    problem$basis <- problem$basis[twin, , drop = FALSE]
    problem <- c(problem, list(
        recipe = "cone", k = k, control = control, rows = drawn[problem$seen],
        constants = .constants$corners, sampleFactor = samples$factor[twin],
        noiseFactor = (samples$factor * samples$depth)[twin],
        nonNegative = data$range[[1L]] >= 0, someRows = someRows,
        depthPower = samples$power, totals = samples$totals[twin]
    ))
    ks <- union(c(1L, k), if (control$choosing && !spectraOnly) k + 1L)
    problem$subspaces <- stats::setNames(
        .cppSubspaces(problem, ks, .constants$noise, nThreads), ks
    )
    problem
}

# The rows in units of the largest value, without repeated samples: a copy of a
# sample would pass for a dimension without noise.
.readDistinct <- function(data, rows) {
    x <- .readUsable(data, rows) / .magnitude(data)
    if (anyDuplicated(data$twin)) x[, unique(data$twin), drop = FALSE] else x
}

# A bounded feature that is high in all sources but one is a marker too. Arrays
# reach neither bound, so both ends are taken from the data.
.fromBothEnds <- function(x) {
    values <- .someOf(x, .constants$size$fewestRows)
    beyond <- .constants$samples$ends
    ends <- stats::quantile(values, c(beyond, 1 - beyond), names = FALSE)
    ends <- range(ends, rowMeans(x))
    if (ends[[1L]] == ends[[2L]]) ends <- range(0, x)
    pmax(rbind(x - ends[[1L]], ends[[2L]] - x), 0)
}

.brightRows <- function(data, sampleFactor, dropFraction) {
    if (dropFraction == 0) {
        return(data$usable)
    }
    squares <- .rowProducts(data$values, sampleFactor)[data$usable]
    nKept <- length(squares) - floor(dropFraction * length(squares))
    data$usable[sort(order(squares, decreasing = TRUE)[seq_len(nKept)])]
}

.magnitude <- function(data) {
    max(abs(data$range))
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
