# One pass over the values, and an order of rows and samples that depends on the
# values alone: not on their place in the table, nor on their unit.

# The relative error of a sum of doubles, with room to spare.
.sumError <- 1e-11
# With fewer rows, the shape of a distribution says nothing, and with fewer
# still, neither does a correlation or an order.
.minRowsForShape <- 100L
.minRowsForOrder <- 20L
# Rows enough to judge the values by.
.nTypicalRows <- 1000L

# `raw` with new `values`, and what a scan `found` in them.
.withValues <- function(raw, values) {
    raw$values <- values
    raw$found <- .scanValues(values)
    raw
}

# The `Scan` of src/core/input/scan.h without the `skipped` rows, and the
# `ranking` of the rows that are not all zero.
.scanValues <- function(values, skipped = integer()) {
    whole <- length(skipped) == 0L
    blocks <- .mapBlocks(values, whole = whole, function(block, rows) {
        if (!whole) block <- block[!rows %in% skipped, , drop = FALSE]
        if (nrow(block) > 0L) .cppScan(block)
    })
    blocks <- Filter(Negate(is.null), blocks)
    combine <- function(field, how) Reduce(how, lapply(blocks, `[[`, field))
    join <- function(field) {
        joined <- unlist(lapply(blocks, `[[`, field))
        if (whole) joined else replace(integer(nrow(values)), -skipped, joined)
    }
    largest <- join("largestInRow")
    list(
        missingInRow = join("missingInRow"), largestInRow = largest,
        ranking = .rankRows(largest, join("rootsInRow")),
        missingInColumn = combine("missingInColumn", `+`),
        largestInColumn = combine("largestInColumn", pmax),
        columnSum = combine("columnSum", `+`),
        range = c(combine("least", min), combine("greatest", max))
    )
}

# The `rows`, brightest first, and the places in that order of those that are
# `tied` with the one before. Only rows of the same values remain tied.
.rankRows <- function(largest, roots) {
    rows <- order(largest, decreasing = TRUE, method = "radix")
    length(rows) <- sum(largest > 0)
    ranking <- list(rows = rows, tied = which(.isAsBefore(largest[rows])))
    .breakTies(ranking, function(rows) roots[rows])
}

# For falling, positive keys. A change of unit must not part equal ones.
.isAsBefore <- function(keys) {
    before <- c(NA, keys)
    length(before) <- length(keys)
    keys >= before * (1 - .sumError)
}

.placesInTies <- function(ranking) {
    sort(unique(c(ranking$tied - 1L, ranking$tied)), method = "radix")
}

# Orders the tied rows by their positive keys, which are computed only for them.
.breakTies <- function(ranking, keysOf) {
    if (length(ranking$tied) == 0L) {
        return(ranking)
    }
    at <- .placesInTies(ranking)
    isTied <- at %in% ranking$tied
    keys <- keysOf(ranking$rows[at])
    sorted <- order(cumsum(!isTied), -keys, method = "radix")
    ranking$rows[at] <- ranking$rows[at][sorted]
    ranking$tied <- at[which(isTied & .isAsBefore(keys[sorted]))]
    ranking
}

# Rows of all levels to judge the values by, the same in any order of the table.
.typicalRows <- function(ranking) {
    if (length(ranking$rows) == 0L) {
        return(1L)
    }
    rows <- ranking$rows
    if (length(ranking$tied) > 0L) rows <- rows[-.placesInTies(ranking)]
    if (length(rows) < .minRowsForOrder) rows <- ranking$rows
    .spreadOut(rows, .nTypicalRows)
}

.typicalValues <- function(raw) {
    .readRows(raw$values, .typicalRows(raw$found$ranking))
}

# The fields `firstCopy`, `distinct` and `usable` of the data. `sample` holds
# the typical rows of the `ranking`, whose order then gives that of the samples.
# That in turn breaks the last ties among the rows, and names break the rest.
.canonicalOrder <- function(values, ranking, sample, largest) {
    weights <- .unrelated(nrow(sample)) / largest[.typicalRows(ranking)]
    checksum <- unname(colSums(sample * weights, na.rm = TRUE))
    firstCopy <- .findCopies(values, checksum)
    distinct <- unique(firstCopy)
    distinct <- distinct[order(checksum[distinct])]
    weights <- .unrelated(length(distinct))[match(firstCopy, distinct)]
    ranking <- .breakTies(ranking, function(rows) {
        .rowChecksums(values, rows, weights, largest)
    })
    if (!is.null(rownames(values))) {
        ranking <- .breakTies(ranking, function(rows) {
            order(order(rownames(values)[rows], method = "radix"))
        })
    }
    list(firstCopy = firstCopy, distinct = distinct, usable = ranking$rows)
}

# Positive weights of which no two whole multiples add up alike.
.unrelated <- function(n) 2 + sin(seq_len(n))

.rowChecksums <- function(values, rows, weights, largest) {
    checksums <- numeric(length(rows))
    inOrder <- order(rows)
    for (run in .runsOf(length(rows), .rowsPerBlock(values))) {
        own <- rows[inOrder[run]]
        x <- 2 + .readRows(values, own) / largest[own]
        checksums[inOrder[run]] <- replace(x, is.na(x), 0) %*% weights
    }
    checksums
}

# Samples with the same checksum are compared in full.
.findCopies <- function(values, checksum) {
    firstCopy <- match(checksum, checksum)
    for (m in which(firstCopy != seq_along(firstCopy))) {
        pair <- unname(as.matrix(values[, c(firstCopy[[m]], m), drop = FALSE]))
        if (!identical(pair[, 1L], pair[, 2L])) firstCopy[[m]] <- m
    }
    firstCopy
}
