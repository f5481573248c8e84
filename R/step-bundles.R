# The power at which that claim fades, and a feature's claim to follow a bundle.
# This share of the features, the brightest, is held back there.
.shareSteepness <- 4
.shareBrightest <- 0.01
# The features searched, by their variance over this power of the variance that
# is usual at their brightness.
.searchedFeatures <- 3000
.bundleTrend <- 0.5
# Logs are taken above this multiple of the typical level, which keeps the noise
# of dim features out.
.bundleFloor <- 1
# A bundle's core, and the neighbour that stands for its surroundings.
.coreSize <- 20
.surroundingRank <- 200
# A gradient explains this much more of all features than chance would, and yet
# its best features vary by less than cell counts do.
.suspectBroad <- 0.15
.suspectFaint <- 0.3
# Or it is the far end of a direction that is as crowded the other way: the
# features opposite are less than this many times as far off.
.suspectMirrored <- 1.5
# What the C++ core is given.
.bundleConstants <- list(
    near = .coreSize,
    far = .surroundingRank,
    # 0 leaves the leading, technical directions as they are; 1 levels them.
    whitening = 0.75,
    # The powers of a bundle's agreement and of its breadth in its merit.
    coherence = 0.5,
    breadth = 1/3
)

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
    column <- match(data$firstCopy, data$distinct)
    weights <- .weightFactor(control, length(column))
    c(.compressProfiles(profiles$logged, weights[data$distinct]), list(
        recipe = "bundles", k = control$nSectors, control = control,
        constants = .bundleConstants, trust = profiles$trust,
        rows = drawn[profiles$kept], depth = depth[column],
        relative = profiles$relative[, column, drop = FALSE],
        brightness = profiles$brightness, sampleFactor = weights / depth[column]
    ))
}

# Markers can be rare, so a sample of large data is topped up by one pass.
.variableRows <- function(data, rows, depth, typical, nThreads) {
    factor <- replace(
        numeric(ncol(data$values)), data$distinct,
        1 / (depth * .magnitude(data))
    )
    sums <- .rowProducts(
        data$values, factor, matrix(1, length(factor)), nThreads
    )[rows, ] / length(depth)
    variance <- (sums[, 2L] - sums[, 1L]^2) / (sums[, 1L] + typical)^2
    rows[utils::head(order(-variance), 2 * .searchedFeatures)]
}

# The centred logs of the most variable rows, which are `kept`. A feature has
# little `trust` if it is dim, or if one sample makes all its variation.
.logProfiles <- function(x, representative) {
    seen <- rowMeans(x > 0) > 0.5
    if (sum(seen) < 4 * .coreSize) seen <- rowSums(x) > 0
    level <- rowMeans(x)
    floor <- .bundleFloor * .typicalLevel(level[seen & representative])
    logged <- log(x[seen, , drop = FALSE] + floor)
    height <- rowMeans(logged)
    logged <- logged - height
    squares <- .cppRowSquares(logged)
    usual <- .trendOver(height, squares, representative[seen])
    ranked <- order(-squares / usual^.bundleTrend, na.last = NA)
    # Copies of one feature would pass for a bundle.
    ranked <- ranked[!duplicated(squares[ranked]) & squares[ranked] > 0]
    ranked <- sort(utils::head(ranked, .searchedFeatures))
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
        seq_along(ranked) * .noiseBins / length(ranked)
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
    nAxes <- min(ncol(logged) - 1L, 2L * .mostAxes)
    basis <- .mainAxes(.equalRows(logged), nAxes)$vectors
    list(points = t(logged %*% basis), nSamples = ncol(logged))
}

# What speaks for each bundle, as a data frame with a row per bundle.
.bundleEvidence <- function(found, abundance, trials, problem) {
    profiles <- problem$points
    directions <- .unitColumns(profiles)
    centres <- .unitColumns(found$rays[-1L, , drop = FALSE])
    cosines <- crossprod(directions, centres)
    members <- lapply(found$members, `[[`, "features")
    shared <- colMeans(cosines^2) - 1 / nrow(profiles)
    spread <- apply(log(abundance), 2L, stats::sd)
    faint <- shared > .suspectBroad & spread < .suspectFaint
    # Bounded features are searched from both ends, and so are all mirrored.
    twoSided <- !is.finite(problem$control$upperBound) &
        shared > 1 / nrow(profiles) &
        .mirroring(cosines) < .suspectMirrored
    data.frame(
        coherence = vapply(seq_along(members), function(j) {
            stats::median(cosines[members[[j]], j])
        }, numeric(1)),
        gradient = faint | twoSided,
        slight = lengths(members) <= .coreSize,
        .bundleRecurrence(found$rays, .halvesOf(trials))
    )
}

# How many times further a bundle's opposite is from its nearest features than
# the bundle is from its own.
.mirroring <- function(cosines) {
    nCore <- .coreSize
    apply(cosines, 2L, function(own) {
        own <- sort(own)
        opposite <- 1 + mean(utils::head(own, nCore))
        opposite / (1 - mean(utils::tail(own, nCore)))
    })
}

# A bundle recurs in a half that has one nearer to it than halfway to any better
# bundle, or to the direction that all features share.
.bundleRecurrence <- function(rays, halves) {
    shape <- function(rays) .unitColumns(rays[-1L, , drop = FALSE])
    angles <- function(a, b) acos(pmin(pmax(crossprod(a, b), -1), 1))
    apart <- angles(shape(rays), shape(rays))
    apart[upper.tri(apart, diag = TRUE)] <- pi / 2
    reach <- apply(apart, 1L, min) / 2
    nearest <- lapply(halves, function(half) {
        off <- angles(shape(rays), shape(half))
        pairs <- cbind(seq_len(ncol(rays)), max.col(-off, "first"))
        cbind(off[pairs] < reach, angles(rays, half)[pairs])
    })
    means <- Reduce(`+`, nearest, matrix(0, ncol(rays), 2L)) /
        max(length(nearest), 1L)
    list(recurrence = means[, 1L], instability = means[, 2L])
}

# For some features, their `level`, in which no bright one counts for much, and
# how closely they follow each of the bundles.
.following <- function(abundance, data, depth) {
    rows <- .spreadOut(data$usable, .fewestRows)
    x <- .scaleColumns(.readUsable(data, rows) / .magnitude(data), 1 / depth)
    level <- rowMeans(x)
    deviations <- x - level
    cosines <- deviations %*% .unitColumns(abundance - 1) /
        pmax(sqrt(.cppRowSquares(deviations)), .Machine$double.xmin)
    list(
        level = .heldBack(level, .shareBrightest),
        closely = pmax(cosines, 0)^.shareSteepness
    )
}

# Between people the totals hardly fix the scale. A source's mean share is then
# that of the signal in the features that follow it most closely.
.ownSignal <- function(following, chosen, counted) {
    closely <- following$closely[, chosen[counted]]
    nearest <- col(closely) == max.col(closely, "first")
    signal <- drop(following$level %*% (closely * nearest))
    signal <- signal + max(signal, .Machine$double.xmin) / 1000
    replace(rep(min(signal), length(chosen)), counted, signal) / sum(signal)
}
