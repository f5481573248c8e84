# The level of a list of markers in each sample. Levels are multiples of the
# housekeeping genes' geometric mean, which carries over between studies and,
# unlike a total, does not depend on which other genes were measured.

# A lower level is not told from none.
.faintLevel <- 0.002
# A panel with fewer housekeeping genes is topped up with genes of this rank,
# as a share of all, which is where housekeeping genes stand.
.fewestHousekeeping <- 20L
.housekeepingRank <- 0.07
# With fewer samples, features agree by chance.
.samplesToAgree <- 8L
# Markers agree within this distance, which is about 1 less their correlation.
.agreeingDistance <- 0.8
# A marker strays if it scatters over four times as much as is usual in its list.
.strayWeight <- 1 / 5
# An edge needs so many markers. It gains at most so many features, each within
# this distance.
.fewestMarkers <- 3L
.mostAdded <- 40L
.addedDistance <- 0.25
# No marker counts as further from its list's median than this, in logs.
.markerReach <- 2.5

# The `rows` that levels are measured against, their `means`, and the
# `background` that the `silent` rows show, as on arrays. Data that lack most
# silent genes were filtered, and those that are left are not silent.
.yardstick <- function(data, housekeeping, silent) {
    rows <- intersect(data$usable, housekeeping)
    coverage <- min(mean(!is.na(silent)) / mean(!is.na(housekeeping)), 1)
    nLacking <- max(.fewestHousekeeping - length(rows), 0L)
    others <- setdiff(data$usable, rows)
    offRank <- abs(seq_along(others) - .housekeepingRank * length(others))
    rows <- c(rows, others[utils::head(order(offRank), nLacking)])
    x <- .readRows(data$values, rows)[, data$distinct, drop = FALSE]
    means <- rowMeans(prop.table(.fillWithRowMeans(x), 2L), na.rm = TRUE)
    yardstick <- list(
        rows = rows, means = means / exp(mean(log(means))), background = 0
    )
    silent <- silent[!is.na(silent)]
    if (length(silent) > 0L) {
        x <- .levelReader(.rowReader(data), yardstick)(silent)
        yardstick$background <- coverage * stats::quantile(
            rowMeans(x, na.rm = TRUE), 0.25, names = FALSE, na.rm = TRUE
        )
    }
    yardstick
}

.rowReader <- function(data) {
    function(rows) unname(.readRows(data$values, rows))
}

# Turns a function that reads rows into one that reads their levels. A sample
# without housekeeping genes has none.
.levelReader <- function(read, yardstick) {
    unit <- colMeans(read(yardstick$rows) / yardstick$means, na.rm = TRUE)
    perUnit <- ifelse(unit > 0, 1 / unit, NA_real_)
    function(rows) {
        x <- .scaleColumns(read(rows), perUnit)
        if (yardstick$background > 0) pmax(x - yardstick$background, 0) else x
    }
}

# The level of a whole list, from the mean levels of its markers.
.listLevel <- function(means) {
    logs <- log(means + .faintLevel)
    middle <- stats::median(logs)
    logs <- pmin(pmax(logs, middle - .markerReach), middle + .markerReach)
    max(exp(mean(logs)) - .faintLevel, 0)
}

# Logs are taken above this, so that a zero is no outlier.
.logOffset <- function(means) means / 2 + .faintLevel

# Centred logs, in which features of one edge differ by noise alone.
.logShapes <- function(x) {
    logs <- log(x + .logOffset(rowMeans(x)))
    logs - rowMeans(logs)
}

# Of each row of `shapes` from each column of `centres`: 0 for features in strict
# proportion, and 1 for unrelated ones.
.shapeDistance <- function(shapes, centres) {
    sizes <- outer(.cppRowSquares(shapes), colSums(centres^2), "+")
    1 - 2 * .cppProduct(shapes, centres) / pmax(sizes, .Machine$double.xmin)
}

# The `centre` of some markers, given their levels `x`; their `weights`, which are
# a half for a usual marker; and each one's `distance` from the others' centre.
.markerCentre <- function(x) {
    shapes <- .logShapes(x)
    centre <- matrixStats::colMedians(shapes)
    scatter <- .cppRowSquares(sweep(shapes, 2L, centre)) + .Machine$double.eps
    weights <- 1 / (1 + scatter / stats::median(scatter))
    parts <- prop.table(weights)
    centre <- drop(parts %*% shapes)
    others <- (rep(centre, each = nrow(x)) - parts * shapes) / (1 - parts)
    list(
        centre = centre, weights = weights,
        distance = diag(.shapeDistance(shapes, t(others)))
    )
}

# The `rows` and `weights` of each edge, best first: its listed `markers` but for
# those that stray, and then the `candidates` that lie on it.
# They were chosen for agreeing, and so weigh no more in all than
# the markers. `centres` are from .markerCentre(); `shapes` are the candidates'.
.edgeMembers <- function(markers, centres, candidates, shapes) {
    distance <- .shapeDistance(
        shapes, do.call(cbind, lapply(centres, `[[`, "centre"))
    )
    nearest <- max.col(-distance, "first")
    Map(function(rows, own, j) {
        kept <- order(own$distance)
        kept <- kept[own$weights[kept] > .strayWeight]
        added <- which(nearest == j & distance[, j] < .addedDistance)
        added <- utils::head(added[order(distance[added, j])], .mostAdded)
        weight <- sum(own$weights[kept]) / max(length(added), length(kept))
        list(
            rows = c(rows[kept], candidates[added]),
            weights = c(own$weights[kept], rep(weight, length(added)))
        )
    }, markers, centres, seq_along(markers))
}

# Completes an edge, so that the samples that `read` gives have the mean `level`.
.newEdge <- function(members, level, read) {
    x <- read(members$rows)
    edge <- c(members, list(means = rowMeans(x), unit = 1))
    edge$unit <- level / max(mean(.edgeLevel(edge, x)), .Machine$double.xmin)
    edge
}

# A geometric mean, which no single member can sway, and which is zero where all
# of them are. Members that a sample lacks are left out.
.edgeLevel <- function(edge, x) {
    offset <- .logOffset(edge$means)
    average <- function(x) {
        logs <- edge$weights * log((x + offset) / (edge$means + offset))
        exp(colSums(logs, na.rm = TRUE) / colSums(edge$weights * !is.na(x)))
    }
    none <- average(0 * x)
    edge$unit * pmax(average(x) - none, 0) / pmax(1 - none, .faintLevel)
}
