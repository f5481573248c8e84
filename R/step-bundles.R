# Finds a cohort's bundles: features that move in proportion from person to
# person, as the markers of one source do. src/core/bundles has the search.

# The most variable features hold the markers. Time grows with their square.
.searchedFeatures <- 3000L
# Fewer features than this leave a bundle without surroundings.
.fewestForBundles <- 80L
# Time grows with the cube of the samples searched. All get abundances.
.searchedSamples <- 300L
# Logs are taken above this part of the typical level, which keeps the noise of
# dim features out.
.logFloor <- 0.5
# Features are ranked by their variance over this power of the variance that is
# usual at their level, which is taken from so many bins.
.trendPower <- 0.5
.trendBins <- 20L
# A bundle is slight, as the genes of one sex are, if it has no more members
# than a core has.
.slightSize <- 20L
# A bundle is the end of a gradient if the features opposite to it are less than
# this many times as far from its direction as its own are.
.gradientRatio <- 1.5

# Returns a list with, for each bundle from the best down, an entry of `edges`,
# a column of their `amounts` and of `abundance`, which has a mean of 1, a row
# of `angles` with one for each split of the samples, and a row of `evidence`.
# `depth` is what each sample was divided by.
.searchBundles <- function(data, control, nThreads) {
    features <- .variableFeatures(data, control, nThreads)
    found <- .cppBundles(
        features$logs, features$level, features$trust, control$nSectors,
        control$nTrials, nThreads
    )
    if (length(found$members) == 0L) .refuseK(1L, 2L)
    edges <- lapply(found$members, function(own) {
        .markerEdge(
            features$rows[own],
            features$x[own, , drop = FALSE] * .magnitude(data),
            features$baseline[own], features$turned[own]
        )
    })
    amounts <- pmax(.edgeAmounts(edges, .rowReader(data)), 0)
    depth <- features$depth[match(data$firstCopy, data$distinct)]
    abundance <- t(.fillWithRowMeans(t(amounts / depth))) + .Machine$double.eps
    list(
        edges = edges, amounts = amounts, angles = found$angles, depth = depth,
        abundance = .scaleColumns(abundance, 1 / colMeans(abundance)),
        evidence = .bundleEvidence(
            found, features$logs, is.finite(control$upperBound)
        )
    )
}

# The features to search: their `rows` in the data, with the `baseline` and the
# `turned` of .markerEdge(); their values `x` in the distinct samples, without
# those samples' `depth`; their mean `level`; and the fields of .logProfiles().
.variableFeatures <- function(data, control, nThreads) {
    candidates <- .brightRows(data, 1 / data$totals, control$dropFraction)
    rows <- .spreadOut(candidates, .workingSize(ncol(data$values)))
    x <- .readDistinct(data, rows)
    depth <- .sampleDepth(data, control, x = x, cohort = TRUE)$divisor
    depth <- depth[data$distinct]
    bounded <- is.finite(control$upperBound)
    seen <- .mostlySeen(x)
    level <- .cppProduct(x, cbind(1 / depth)) / ncol(x)
    lowest <- .logFloor * .typicalLevel(level[seen])
    if (length(rows) < length(candidates)) {
        rows <- .variableRows(
            data, candidates, depth, if (!bounded) lowest, nThreads
        )
        x <- .readDistinct(data, rows)
    }
    baseline <- numeric(length(rows))
    if (bounded) {
        baseline <- rep(.bothEnds(x), each = length(rows)) * .magnitude(data)
        x <- .fromBothEnds(x)
    }
    turned <- seq_len(nrow(x)) > length(rows)
    if (bounded || length(rows) < length(candidates)) seen <- .mostlySeen(x)
    squares <- seen * .cppLogSquares(x, lowest * depth, nThreads)
    level <- drop(.cppProduct(x, cbind(1 / depth))) / ncol(x)
    best <- .mostVariable(squares, level)
    x <- .scaleColumns(x[best, , drop = FALSE], 1 / depth)
    weights <- .weightFactor(control, ncol(data$values))[data$distinct]
    c(.logProfiles(x, lowest, weights), list(
        rows = rep_len(rows, length(turned))[best], baseline = baseline[best],
        turned = turned[best], x = x, level = level[best], depth = depth
    ))
}

# The centred `logs`, in which the markers of one source differ by noise alone.
# A feature has little `trust` if it is dim beside the `lowest` level, or if one
# sample makes most of its variation.
.logProfiles <- function(x, lowest, weights) {
    samples <- .spreadOut(seq_len(ncol(x)), .searchedSamples)
    logs <- log(x[, samples] + lowest)
    logs <- .scaleColumns(logs - rowMeans(logs), weights[samples])
    strength <- 1 / (1 + lowest / rowMeans(x))
    peak <- matrixStats::rowMaxs(logs)^2 /
        pmax(.cppRowSquares(logs), .Machine$double.xmin)
    list(logs = logs, trust = (strength * (1 - peak))^2)
}

# The rows that most samples detect, or if those are few, that any does.
.mostlySeen <- function(x) {
    share <- rowMeans(x > 0)
    if (sum(share > 0.5) >= .fewestForBundles) share > 0.5 else share > 0
}

# Copies of one feature would pass for a bundle, so one of them is kept.
.mostVariable <- function(squares, level) {
    rows <- which(!duplicated(squares) & squares > 0)
    if (length(rows) < 4L) {
        .abort("k", "Only {length(rows)} feature{?s} var{?ies/y} between the
            samples, so there is no mixture structure.")
    }
    rows <- rows[order(level[rows])]
    place <- seq_along(rows)
    bins <- split(squares[rows], ceiling(place * .trendBins / length(rows)))
    middles <- cumsum(lengths(bins)) - (lengths(bins) - 1) / 2
    logs <- log(vapply(bins, stats::median, 0))
    usual <- exp(stats::approx(middles, logs, place, rule = 2L)$y)
    utils::head(
        rows[order(-squares[rows] / usual^.trendPower)], .searchedFeatures
    )
}

# A short list of the variable rows of large data, from one pass. Variances are
# taken relative to the level plus `lowest`, or as they are if that is NULL.
.variableRows <- function(data, rows, depth, lowest, nThreads,
    n = 2L * .searchedFeatures) {
    factor <- replace(
        numeric(ncol(data$values)), data$distinct,
        1 / (depth * .magnitude(data))
    )
    means <- .rowProducts(
        data$values, factor, matrix(1, length(factor)), nThreads
    )[rows, ] / length(depth)
    variance <- means[, 2L] - means[, 1L]^2
    if (!is.null(lowest)) variance <- variance / (means[, 1L] + lowest)^2
    rows[utils::head(order(-variance), n)]
}

# What speaks for or against each bundle. Bounded features are searched from
# both ends, so there every bundle has an opposite.
.bundleEvidence <- function(found, logs, bounded) {
    centres <- mapply(function(members, weights) {
        weights %*% logs[members, , drop = FALSE]
    }, found$members, found$scores)
    cosines <- .cppProduct(logs, .unitColumns(centres)) /
        pmax(sqrt(.cppRowSquares(logs)), .Machine$double.xmin)
    first <- seq_len(min(.slightSize, nrow(logs)))
    gap <- function(x) mean(1 + sort(x, partial = length(first))[first])
    judged <- vapply(seq_along(found$members), function(j) {
        own <- cosines[found$members[[j]], j]
        c(stats::median(own), gap(cosines[, j]) / gap(-cosines[, j]))
    }, numeric(2))
    # A gradient moves more of the features than a direction does by chance.
    broad <- colMeans(cosines^2) > 1 / (ncol(logs) - 1L)
    list2DF(list(
        scores = found$scores, recurrence = rowMeans(found$shared),
        coherence = judged[1L, ], instability = rowMeans(found$angles),
        gradient = !bounded & broad & judged[2L, ] < .gradientRatio,
        slight = lengths(found$members) <= .slightSize
    ))
}
