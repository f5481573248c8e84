# The levels of markers in each sample. A level is a multiple of the sample's
# housekeeping genes, which carries over between studies and, unlike a total,
# does not depend on which other genes were measured.

# A lower level is not told from none.
.faintLevel <- 0.002
# Data with fewer housekeeping genes are topped up with genes of this rank,
# where those stand in a genome, or in a small panel with genes of its upper
# quartile.
.fewestHousekeeping <- 20L
.housekeepingRank <- 1000L
# The logs of the housekeeping genes rise with the logs of their lengths by
# about this much in the mean of many platforms.
.usualSlope <- 0.3
# No marker counts as further from its list's median than this, in logs.
.markerReach <- 2.5
# A type with fewer markers in the data is not measured, unless those are half
# of its list.
.fewestMarkers <- 3L

# For each gene of the catalogue its row, or NA. Of several, the brightest.
.geneRows <- function(data) {
    genes <- data$genes[!data$genes$row %in% data$excluded, ]
    if (NROW(genes) < .fewestMarkers) .refuseUnknownIds(data)
    level <- rowMeans(.readRows(data$values, genes$row), na.rm = TRUE)
    genes <- genes[order(-level, na.last = NA), ]
    all <- unique(unlist(.catalogueSources()$markers))
    stats::setNames(genes$row[match(all, genes$symbol)], all)
}

# What levels are measured against: the `edge` of the housekeeping genes, of
# which the data have the share `found`; and the `silent` rows, which mark the
# parenchyma of some organ, so that most of them show only the background.
.yardstick <- function(data, geneRows) {
    listed <- geneRows[.markersOf("Housekeeping")]
    rows <- unname(listed[!is.na(listed)])
    rows <- rows[rowSums(.readRows(data$values, rows) != 0, na.rm = TRUE) > 0L]
    found <- length(rows) / length(listed)
    silent <- .silentRows(data, found)
    nLacking <- .fewestHousekeeping - length(rows)
    if (nLacking > 0L) {
        others <- setdiff(data$usable, rows)
        rank <- min(.housekeepingRank, length(others) / 4)
        nearest <- order(others %in% silent$rows, abs(seq_along(others) - rank))
        rows <- c(rows, others[utils::head(nearest, nLacking)])
    }
    x <- .fillWithRowMeans(.rowReader(data)(rows))
    x <- x[, data$distinct, drop = FALSE]
    if (any(rowSums(x) <= 0)) {
        .abort(
            "input", "Housekeeping genes are not above zero, so the values are
            no amounts of RNA.", "Use the data from before they were centred."
        )
    }
    means <- rowMeans(prop.table(abs(x), 2L), na.rm = TRUE)
    edge <- .markerEdge(rows, cbind(means / exp(mean(log(means)))), weights = 1)
    list(edge = edge, found = found, silent = silent)
}

# Read counts grow with a gene's length, and TPM or counts of molecules do not.
# The housekeeping genes show how far these data do. This returns what the level
# of each of the `lists` of rows is multiplied by for that reason.
.lengthBias <- function(lists, yardstick, geneRows) {
    logs <- log(.geneIds()$lengths[names(geneRows)])
    own <- logs[match(yardstick$edge$rows, geneRows)]
    known <- !is.na(own)
    own <- own[known] - mean(own[known])
    # Few genes say little of the slope, which then stays near the usual one.
    excess <- log(yardstick$edge$levels[known]) - .usualSlope * own
    slope <- sum(own * excess) / (sum(own^2) + 1)
    centre <- mean(logs[.markersOf("Housekeeping")], na.rm = TRUE)
    exp(slope * .zeroFilled(vapply(lists, function(rows) {
        mean(logs[match(rows, geneRows)] - centre, na.rm = TRUE)
    }, numeric(1))))
}

# Data that have fewer of the silent genes than the share `found` of the
# housekeeping genes were filtered, and those that are left are expressed. So
# they show the background only by their `coverage`.
.silentRows <- function(data, found) {
    sources <- .catalogueSources()
    silent <- .markersOf(sources$source[sources$lineage %in% "parenchymal"])
    genes <- data$genes[data$genes$symbol %in% silent, ]
    genes <- genes[rowSums(!is.na(.readRows(data$values, genes$row))) > 0L, ]
    list(
        rows = setdiff(genes$row, data$excluded),
        coverage = min(mean(silent %in% genes$symbol) / found, 1, na.rm = TRUE)
    )
}

# For the samples that `read(rows)` gives: the `levels` of some `rows`, and each
# sample's `background`. A sample without housekeeping genes has NA.
.readLevels <- function(read, rows, yardstick) {
    parts <- list(rows, yardstick$edge$rows, yardstick$silent$rows)
    part <- rep(seq_along(parts), lengths(parts))
    x <- pmax(read(unlist(parts, use.names = FALSE)), 0)
    # Gaps that spare the housekeeping genes are values below detection.
    gaps <- is.na(x) & rowSums(!is.na(x)) > 0L
    if (mean(gaps) > 2 * mean(gaps[part == 2L, ])) x[gaps] <- 0
    unit <- .edgeAmount(yardstick$edge, x[part == 2L, , drop = FALSE])
    unit[unit <= 0] <- NA
    x <- .scaleColumns(x, 1 / unit)
    # The median is too high where many silent genes are not quite silent.
    silent <- rbind(x[part == 3L, , drop = FALSE], 0 * unit)
    low <- matrixStats::colQuantiles(
        silent, probs = c(0.25, 0.5), na.rm = TRUE, drop = FALSE
    )
    list(
        levels = x[part == 1L, , drop = FALSE],
        background = yardstick$silent$coverage * pmin(2 * low[, 1L], low[, 2L])
    )
}

# The edge of a type's `rows`, whose markers count alike. `means` are the mean
# levels of all rows, by name. The edge's amounts are on the scale of the list
# `anchor`, for which the catalogue's numbers hold.
.typeEdge <- function(rows, anchor, means) {
    meansOf <- function(rows) unname(means[as.character(rows)]) + .faintLevel
    logs <- log(meansOf(anchor))
    middle <- stats::median(logs)
    logs <- pmin(pmax(logs, middle - .markerReach), middle + .markerReach)
    .markerEdge(rows, cbind(meansOf(rows) / exp(mean(logs))), weights = 1)
}

# Samples by edges: the levels above the background. A sample that has no value
# for any of an edge's markers gets zero.
.edgeLevels <- function(edges, yardstick, read) {
    rows <- unique(unlist(lapply(edges, `[[`, "rows")))
    found <- .readLevels(read, rows, yardstick)
    levels <- .zeroFilled(.edgeAmounts(edges, function(rows) found$levels))
    .aboveBackground(levels, found$background)
}

# The housekeeping genes stand on the same background.
.aboveBackground <- function(levels, background) {
    pmax(levels - background, 0) / pmax(1 - background, 0.1)
}
