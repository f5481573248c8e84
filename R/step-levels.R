# The level of a list of markers in each sample. Levels are multiples of the
# housekeeping genes' geometric mean, which carries over between studies and,
# unlike a total, does not depend on which other genes were measured.

# A lower level is not told from none.
.faintLevel <- 0.002
# Logs are taken above this share of a gene's mean, so that a zero is no
# outlier.
.offsetShare <- 0.5
# Data with fewer housekeeping genes are topped up with genes of this rank,
# where those stand in a genome, or in a small panel with genes of its upper
# quartile.
.fewestHousekeeping <- 20L
.housekeepingRank <- 1000L
# No marker counts as further from its list's median than this, in logs.
.markerReach <- 2.5
# A marker strays if it scatters over four times as much as is usual in its
# list.
.strayWeight <- 1 / 5
# An edge gains at most so many features, each within this distance of it.
.mostAdded <- 40L
.addedDistance <- 0.25

# What is learnt from the samples that are distinct and not empty:
#   yardstick   the `rows` that levels are measured against, and their `means`
#   read        a function that gives the levels of rows, without gaps
#   scale       the same as a `LevelScale` of the C++ core
#   background  the level of the `silent` rows, as on arrays, and their centre
# Both arguments hold a row per gene, or NA if it was not measured.
.cohortLevels <- function(data, housekeeping, silent) {
    yardstick <- .yardstick(data, housekeeping, silent)
    factor <- .levelFactor(.rowReader(data), yardstick)
    samples <- data$distinct[!is.na(factor[data$distinct])]
    read <- function(rows) {
        x <- pmax(.rowReader(data)(rows)[, samples, drop = FALSE], 0)
        .fillWithRowMeans(.scaleColumns(x, factor[samples]))
    }
    x <- rbind(read(silent[!is.na(silent)]), 0)
    # The median is too high where many silent genes are not quite silent. Data
    # that lack most of them were filtered, and those that are left are bright.
    low <- stats::quantile(x, c(0.25, 0.5))
    coverage <- min(mean(!is.na(silent)) / mean(!is.na(housekeeping)), 1)
    background <- max(coverage * min(2 * low[[1L]], low[[2L]]), 0, na.rm = TRUE)
    list(
        yardstick = yardstick, read = read, background = background,
        silent = cbind(matrixStats::colMedians(.logShapes(x))),
        scale = list(
            samples = samples, factor = factor[samples],
            offsetShare = .offsetShare, offsetFloor = .faintLevel
        )
    )
}

.yardstick <- function(data, housekeeping, silent) {
    rows <- intersect(data$usable, housekeeping)
    nLacking <- .fewestHousekeeping - length(rows)
    if (nLacking > 0L) {
        others <- setdiff(data$usable, rows)
        rank <- min(.housekeepingRank, length(others) / 4)
        nearest <- order(others %in% silent, abs(seq_along(others) - rank))
        rows <- c(rows, others[utils::head(nearest, nLacking)])
    }
    x <- .fillWithRowMeans(.rowReader(data)(rows))
    if (any(rowSums(x) <= 0)) {
        .abort(
            "input", "Housekeeping genes are not above zero, so the values are
            no amounts of RNA.", "Use the data from before they were centred."
        )
    }
    means <- rowMeans(prop.table(x[, data$distinct, drop = FALSE], 2L), TRUE)
    list(rows = rows, means = means / exp(mean(log(means))))
}

# What turns each sample's values into levels; NA without housekeeping genes.
.levelFactor <- function(read, yardstick) {
    unit <- colMeans(read(yardstick$rows) / yardstick$means, na.rm = TRUE)
    ifelse(unit > 0, 1 / unit, NA_real_)
}

# The level of a whole list, from the mean levels of its markers.
.listLevel <- function(means) {
    logs <- log(means + .faintLevel)
    middle <- stats::median(logs)
    logs <- pmin(pmax(logs, middle - .markerReach), middle + .markerReach)
    max(exp(mean(logs)) - .faintLevel, 0)
}

.logOffset <- function(means) .offsetShare * means + .faintLevel

# Centred logs, in which the features of one edge differ by noise alone.
.logShapes <- function(x) {
    logs <- log(x + .logOffset(rowMeans(x)))
    logs - rowMeans(logs)
}

# Given the levels `x` of some markers: the `centre` of their shapes; their
# `weights`, a half for a usual one; and each one's `distance` from the centre
# of the others, which is 0 in strict proportion and 1 if they are unrelated.
.markerCentre <- function(x) {
    shapes <- .logShapes(x)
    scatter <- rowSums(sweep(shapes, 2L, matrixStats::colMedians(shapes))^2) +
        .Machine$double.eps
    weights <- 1 / (1 + scatter / stats::median(scatter))
    parts <- prop.table(weights)
    centre <- drop(parts %*% shapes)
    others <- (rep(centre, each = nrow(x)) - parts * shapes) / (1 - parts)
    sizes <- rowSums(shapes^2 + others^2) + .Machine$double.eps
    list(
        centre = centre, weights = weights,
        distance = 1 - 2 * rowSums(shapes * others) / sizes
    )
}

# Sorts the `candidates`, which come brightest first. Those on the edge of each
# of the `centres` are `added`, best first. The brighter ones that follow no
# edge stand `apart`, the most variable first.
.aroundEdges <- function(centres, candidates, data, cohort, nThreads) {
    centres <- do.call(cbind, lapply(centres, `[[`, "centre"))
    found <- .stack(.mapBlocks(data$values, whole = TRUE, function(x, rows) {
        .cppShapeDistances(x, cohort$scale, centres, nThreads)
    }))[candidates, , drop = FALSE]
    distance <- found[, seq_len(ncol(centres)), drop = FALSE]
    nearest <- max.col(-distance, "first")
    least <- distance[cbind(seq_along(nearest), nearest)]
    ranked <- order(least)[seq_len(sum(least < .addedDistance, na.rm = TRUE))]
    edge <- factor(nearest[ranked], seq_len(ncol(centres)))
    apart <- which(least > 2 * .addedDistance)
    apart <- utils::head(apart, ceiling(length(apart) / 2))
    added <- split(candidates[ranked], edge)
    list(
        added = lapply(added, utils::head, .mostAdded),
        apart = candidates[apart[order(-found[apart, ncol(found)])]]
    )
}

# The `rows` and `weights` of an edge, best first: its `markers` but for those
# that stray, and then the `added` rows. These were chosen for agreeing, and so
# weigh no more in all than the markers.
.edgeMembers <- function(markers, centre, added) {
    kept <- order(centre$distance)
    kept <- kept[centre$weights[kept] > .strayWeight]
    weight <- sum(centre$weights[kept]) / max(length(added), length(kept))
    list(
        rows = c(markers[kept], added),
        weights = c(centre$weights[kept], rep(weight, length(added)))
    )
}

# The edge of some `members`, scaled so that the cohort has the mean `level`.
.newEdge <- function(members, level, cohort) {
    x <- cohort$read(members$rows)
    edge <- .markerEdge(members$rows, x, weights = members$weights)
    edge$levels <- edge$levels * mean(.edgeAmount(edge, x)) / level
    edge
}

# Samples by edges: the levels above the background in the samples that
# `read(rows)` gives. `estimator` has the `edges`, `yardstick` and `background`.
.edgeLevels <- function(estimator, read) {
    levels <- .edgeAmounts(estimator$edges, read) *
        .levelFactor(read, estimator$yardstick)
    pmax(levels - estimator$background, 0)
}
