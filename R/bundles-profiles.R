# The features as the search for bundles sees them: log profiles, in which the
# markers of one source differ by noise alone.

# The mean of the levels, with the brightest held back. Unlike a median it
# hardly depends on how many undetected features are listed.
.typicalLevel <- function(level) {
    mean(.heldBack(level, .constants$samples$heldBack))
}

.heldBack <- function(level, share) {
    pmin(level, stats::quantile(level, 1 - share, names = FALSE))
}

# Totals in which all bright features count alike.
.evenTotals <- function(x) {
    level <- rowMeans(x)
    totals <- drop(crossprod(x, 1 / (level + .typicalLevel(level))))
    pmax(totals / mean(totals), .Machine$double.eps)
}

# Each sample's median ratio to the mean, over the bright features.
.medianDepth <- function(x) {
    x <- .someOf(x, .constants$size$fewestRows)
    even <- .evenTotals(x)
    x <- .scaleColumns(x, 1 / even)
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    logged <- log(x[level >= typical, , drop = FALSE] + typical / 100)
    depth <- even * exp(.cppColumnMedians(logged - rowMeans(logged)))
    depth / mean(depth)
}

# The problem for the C++ core, and for each of its features the `rows` of the
# data and their values `relative` to their mean.
.prepareBundles <- function(data, control, nThreads) {
    rows <- .brightRows(data, 1 / data$totals, control$dropFraction)
    drawn <- .spreadOut(rows, .workingSize(ncol(data$values)))
    x <- .readDistinct(data, drawn)
    bounded <- is.finite(control$upperBound)
    depth <- if (bounded) rep(1, ncol(x)) else .medianDepth(x)
    typical <- .typicalLevel(drop(x %*% (1 / depth)) / ncol(x))
    representative <- rep(TRUE, length(drawn))
    if (length(drawn) < length(rows)) {
        extra <- setdiff(
            .variableRows(data, rows, depth, typical, nThreads), drawn
        )
        x <- rbind(x, .readDistinct(data, extra))
        drawn <- c(drawn, extra)
        representative <- c(representative, logical(length(extra)))
    }
    if (bounded) {
        x <- .fromBothEnds(x)
        drawn <- c(drawn, drawn)
        representative <- c(representative, representative)
    }
    profiles <- .logProfiles(.scaleColumns(x, 1 / depth), representative)
    twin <- match(data$twin, unique(data$twin))
    weights <- .weightFactor(control, length(twin))
    c(.compressProfiles(profiles$logged, weights[unique(data$twin)]), list(
        recipe = "bundles", k = control$nSectors, control = control,
        constants = .constants$bundles, trust = profiles$trust,
        rows = drawn[profiles$kept], depth = depth[twin],
        relative = profiles$relative[, twin, drop = FALSE],
        brightness = profiles$brightness, sampleFactor = weights / depth[twin]
    ))
}

# Markers can be rare, so a sample of large data is topped up by one pass.
.variableRows <- function(data, rows, depth, typical, nThreads) {
    factor <- replace(
        numeric(ncol(data$values)), unique(data$twin),
        1 / (depth * .magnitude(data))
    )
    sums <- .rowProducts(
        data$values, factor, matrix(1, length(factor)), nThreads
    )[rows, ] / length(depth)
    variance <- (sums[, 2L] - sums[, 1L]^2) / (sums[, 1L] + typical)^2
    rows[utils::head(order(-variance), 2 * .constants$bundles$features)]
}

# The centred logs of the most variable rows, which are `kept`. A feature has
# little `trust` if it is dim, or if one sample makes all its variation.
.logProfiles <- function(x, representative) {
    constants <- .constants$bundles
    seen <- rowMeans(x > 0) > 0.5
    if (sum(seen) < 4 * constants$near) seen <- rowSums(x) > 0
    level <- rowMeans(x)
    floor <- constants$floor * .typicalLevel(level[seen & representative])
    logged <- log(x[seen, , drop = FALSE] + floor)
    height <- rowMeans(logged)
    logged <- logged - height
    squares <- .cppRowSquares(logged)
    usual <- .trendOver(height, squares, representative[seen])
    ranked <- order(-squares / usual^constants$trend, na.last = NA)
    # Copies of one feature would pass for a bundle.
    ranked <- ranked[!duplicated(squares[ranked]) & squares[ranked] > 0]
    ranked <- sort(utils::head(ranked, constants$features))
    kept <- which(seen)[ranked]
    logged <- logged[ranked, , drop = FALSE]
    peak <- logged[cbind(seq_along(kept), max.col(logged, "first"))]
    brightness <- level[kept] / (level[kept] + floor)
    list(
        kept = kept, logged = logged, brightness = brightness,
        trust = (brightness * (1 - peak^2 / squares[ranked]))^2,
        relative = x[kept, , drop = FALSE] / level[kept]
    )
}

# The median of `values` at each `height`, learnt from those `used`.
.trendOver <- function(height, values, used) {
    ranked <- which(used)[order(height[used])]
    bins <- split(ranked, ceiling(
        seq_along(ranked) * .constants$noise$bins / length(ranked)
    ))
    medians <- function(of) vapply(bins, function(i) stats::median(of[i]), 0)
    at <- medians(height)
    logs <- log(pmax(medians(values), .Machine$double.eps))
    if (length(unique(at)) < 2L) {
        return(rep(exp(logs[[1L]]), length(height)))
    }
    exp(stats::approx(at, logs, height, rule = 2L, ties = mean)$y)
}

# Centred profiles lack one direction, and of many only the main ones matter.
.compressProfiles <- function(logged, weights) {
    if (nrow(logged) < 4L) {
        .abort("k", "Only {nrow(logged)} feature{?s} var{?ies/y} between the
            samples, so there is no mixture structure.")
    }
    logged <- .scaleColumns(logged, weights)
    nAxes <- min(ncol(logged) - 1L, 2L * .constants$size$axes)
    basis <- .mainAxes(.equalRows(logged), nAxes)$vectors
    list(points = t(logged %*% basis), nSamples = ncol(logged))
}
