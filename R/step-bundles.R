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
# Added to relative levels, so that a sample can lack a source.
.abundanceOffset <- 0.1
# A bundle is slight, as the genes of one sex are, if no more members than this
# reach a twentieth of the score of its best.
.slightSize <- 15L
# A bundle is the end of a gradient if the features opposite to it are less than
# this many times as far from its direction as its own are.
.gradientRatio <- 1.3

# Returns a list with, for each bundle from the best down, its `members` (rows
# of the data, best first) and their `closeness`, a column of `abundance` with a
# mean of 1, a row of `angles` with one for each split of the samples, and a row
# of `evidence`. `depth` is what each sample was divided by.
.searchBundles <- function(data, control, nThreads) {
    features <- .variableFeatures(data, control, nThreads)
    found <- .cppBundles(
        features$logs, features$level, control$nSectors, control$nTrials,
        nThreads
    )
    if (length(found$members) == 0L) .refuseK(1L, 2L)
    abundance <- mapply(
        .bundleAbundance, found$members, found$closeness, list(features)
    )
    column <- match(data$firstCopy, data$distinct)
    abundance <- abundance[column, , drop = FALSE]
    list(
        members = lapply(found$members, function(own) features$rows[own]),
        closeness = found$closeness, angles = found$angles,
        abundance = .scaleColumns(abundance, 1 / colMeans(abundance)),
        evidence = .bundleEvidence(
            found, features$logs, is.finite(control$upperBound)
        ),
        depth = features$depth[column]
    )
}

# The features to search: their `rows` in the data, their values `x` in the
# distinct samples without those samples' `depth`, their `level`, and their
# centred `logs`, in which the markers of one source differ by noise alone.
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
    if (bounded) {
        x <- .fromBothEnds(x)
        rows <- c(rows, rows)
    }
    if (bounded || length(rows) < length(candidates)) seen <- .mostlySeen(x)
    best <- .mostVariable(seen * .cppLogSquares(x, lowest * depth, nThreads))
    x <- .scaleColumns(x[best, , drop = FALSE], 1 / depth)
    samples <- .spreadOut(seq_len(ncol(x)), .searchedSamples)
    logs <- log(x[, samples] + lowest)
    weights <- .weightFactor(control, ncol(data$values))[data$distinct]
    list(
        rows = rows[best], x = x, depth = depth, level = rowMeans(x),
        logs = .scaleColumns(logs - rowMeans(logs), weights[samples])
    )
}

# The rows that most samples detect, or if those are few, that any does.
.mostlySeen <- function(x) {
    share <- rowMeans(x > 0)
    if (sum(share > 0.5) >= .fewestForBundles) share > 0.5 else share > 0
}

# Copies of one feature would pass for a bundle, so one of them is kept.
.mostVariable <- function(squares) {
    ranked <- order(-squares)
    ranked <- ranked[!duplicated(squares[ranked]) & squares[ranked] > 0]
    if (length(ranked) < 4L) {
        .abort("k", "Only {length(ranked)} feature{?s} var{?ies/y} between the
            samples, so there is no mixture structure.")
    }
    utils::head(ranked, .searchedFeatures)
}

# A short list of the variable rows of large data, from one pass. Variances are
# taken relative to the level plus `lowest`, or as they are if that is NULL.
.variableRows <- function(data, rows, depth, lowest, nThreads) {
    factor <- replace(
        numeric(ncol(data$values)), data$distinct,
        1 / (depth * .magnitude(data))
    )
    means <- .rowProducts(
        data$values, factor, matrix(1, length(factor)), nThreads
    )[rows, ] / length(depth)
    variance <- means[, 2L] - means[, 1L]^2
    if (!is.null(lowest)) variance <- variance / (means[, 1L] + lowest)^2
    rows[utils::head(order(-variance), 2L * .searchedFeatures)]
}

# A geometric mean, which no single member can sway.
.bundleAbundance <- function(members, closeness, features) {
    weights <- sqrt(closeness)
    relative <- features$x[members, , drop = FALSE] / features$level[members]
    logs <- drop(weights %*% log(relative + .abundanceOffset)) / sum(weights)
    pmax(exp(logs) - .abundanceOffset, .Machine$double.eps)
}

# What speaks for or against each bundle. Bounded features are searched from
# both ends, so there every bundle has an opposite.
.bundleEvidence <- function(found, logs, bounded) {
    centres <- mapply(function(members, weights) {
        weights %*% logs[members, , drop = FALSE]
    }, found$members, found$closeness)
    cosines <- .cppProduct(logs, .unitColumns(centres)) /
        sqrt(.cppRowSquares(logs))
    judged <- vapply(seq_along(found$members), function(j) {
        own <- cosines[found$members[[j]], j]
        first <- seq_along(own)
        gap <- function(x) mean(1 + sort(x, partial = length(own))[first])
        c(stats::median(own), gap(cosines[, j]) / gap(-cosines[, j]))
    }, numeric(2))
    list2DF(list(
        recurrence = rowMeans(found$shared), coherence = judged[1L, ],
        gradient = !bounded & judged[2L, ] < .gradientRatio,
        slight = vapply(found$closeness, function(own) {
            sum(own > max(own) / 20) <= .slightSize
        }, NA)
    ))
}
