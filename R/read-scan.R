# One pass over the values: their faults, and an order of rows and samples that
# depends on the values alone, not on their place in the table or their unit.

# The relative error of a sum of doubles, with room to spare.
.sumError <- 1e-11
# With fewer rows, the shape of a distribution says nothing, and with fewer
# still, neither does a correlation or an order.
.minRowsForShape <- 100L
.minRowsForOrder <- 20L
# A usable feature lacks at most this share of its values, unless that would
# leave less than this share of the features, or too few to search.
.gapShare <- 0.1

# `raw` with new `values`, and what a scan `found` in them.
.withValues <- function(raw, values) {
    raw$values <- values
    raw$found <- .scanValues(values)
    raw
}

# The `Scan` of src/core/input/scan.h without the `skipped` rows, and the
# `ranking` of the rows that are not all zero: the `rows`, brightest first, and
# the places of those `tied` with the one before, by having the same values.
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
    rows <- order(largest, decreasing = TRUE, method = "radix")
    length(rows) <- sum(largest > 0)
    ranking <- list(rows = rows, tied = which(.isAsBefore(largest[rows])))
    list(
        missingInRow = join("missingInRow"), largestInRow = largest,
        ranking = .breakTies(ranking, function(rows) join("rootsInRow")[rows]),
        missingInColumn = combine("missingInColumn", `+`),
        largestInColumn = combine("largestInColumn", pmax),
        columnSum = combine("columnSum", `+`),
        range = c(combine("least", min), combine("greatest", max))
    )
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
    .spreadOut(rows, 1000L)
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
    # Samples with the same checksum are compared in full.
    firstCopy <- match(checksum, checksum)
    for (m in which(firstCopy != seq_along(firstCopy))) {
        pair <- unname(as.matrix(values[, c(firstCopy[[m]], m), drop = FALSE]))
        if (!identical(pair[, 1L], pair[, 2L])) firstCopy[[m]] <- m
    }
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

.checkShape <- function(values, name, minSamples) {
    if (nrow(values) < 1L || ncol(values) < minSamples) {
        .abort(
            "input", "{.arg {name}} has {nrow(values)} row{?s} and
            {ncol(values)} column{?s}.", "It needs features in its rows and at
            least {minSamples} column{?s}."
        )
    }
    .checkLimit(nrow(values), "features")
    .checkLimit(ncol(values), "samples")
}

# Checks the samples, and adds the fields of the data that their values decide.
# The result also has a `sample` of typical rows.
.survey <- function(data, found, name, blankOk, emptyOk) {
    nRows <- nrow(data$values) - length(data$excluded)
    if (nRows == 0L) .abort("argument", "{.arg exclude} leaves no feature.")
    if (length(data$excluded) > 0L) {
        found <- .scanValues(data$values, data$excluded)
    }
    lost <- found$missingInColumn == nRows
    data$empty <- found$largestInColumn == 0
    .checkEmpty(data, lost, name, blankOk, emptyOk)
    data$range <- found$range
    data$totals <- found$columnSum
    ranking <- found$ranking
    gaps <- found$missingInRow - sum(lost)
    if (any(gaps > 0L)) {
        isKept <- .completeEnough(ranking$rows, pmax(gaps, 0L), sum(!lost))
        tie <- cumsum(!seq_along(isKept) %in% ranking$tied)[isKept]
        ranking$rows <- ranking$rows[isKept]
        ranking$tied <- which(duplicated(tie))
        data$totals <- .totalsWithGaps(data$values, ranking$rows) * !data$empty
    }
    sample <- .readRows(data$values, .typicalRows(ranking))
    order <- .canonicalOrder(data$values, ranking, sample, found$largestInRow)
    c(data, order, list(sample = sample))
}

.checkEmpty <- function(data, lost, name, blankOk, emptyOk) {
    # Frames are blank until a signal arrives.
    isSeries <- blankOk || !is.null(data$image)
    empty <- if (isSeries && !all(data$empty)) lost else data$empty
    cause <- "{.arg {name}} has {sum(empty)} sample{?s} with only zeros or
        missing values: {(.firstFew(.sampleIds(data)[empty]))}."
    if (all(empty) || (any(empty) && !emptyOk)) {
        .abort("input", cause, "An empty sample has no composition: remove it.")
    } else if (any(empty)) {
        .inform("empty", cause, "An empty sample gets NA as its composition.")
    }
}

.checkFinite <- function(raw, name, gapsOk = TRUE) {
    refuse <- function(isBad, what, cure) {
        if (any(isBad)) {
            .abort("input", "{.arg {name}} has {what} values in {sum(isBad)}
                row{?s}: {(.firstFew(.featureIds(raw)[isBad]))}.", cure)
        }
    }
    refuse(raw$found$largestInRow > .limits$magnitude, "infinite or huge",
        "They often come from log(0), or from undoing a logarithm that was never
        taken. Correct them, or set them to NA. For methylation M-values, set
        {.code valueType = \"M\"}."
    )
    if (!gapsOk) {
        refuse(raw$found$missingInRow > 0L, "missing", "Remove or fill them.")
    }
}

.noteCopies <- function(data) {
    copies <- which(data$firstCopy != seq_along(data$firstCopy))
    if (length(copies) == length(data$firstCopy) - 1L) {
        .abort("input", "All the samples are identical, so there is nothing to
            separate the sources by.")
    }
    # Blank frames before a signal arrives are no mistake.
    copies <- copies[data$totals[copies] != 0]
    if (length(copies) > 0L) {
        ids <- .sampleIds(data)
        ids <- paste(ids, "=", ids[data$firstCopy])
        .warn(
            "duplicate", "{length(copies)} sample{?s} {?is/are} duplicated:
            {(.firstFew(ids[copies]))}.",
            "Each copy gets the same estimate, but adds no information. Check
            that this is no copying error."
        )
    }
}

# Spots of tissue can outnumber their genes. What gives a transposed table away
# is that its columns differ in level as features do: more than its rows, and
# far more if the rows are enough for a panel of genes.
.warnIfTransposed <- function(raw, name) {
    shape <- dim(raw$values)
    if (!is.null(raw$image) ||
        shape[[2L]] <= max(shape[[1L]], .limits$sources)) {
        return(invisible())
    }
    spread <- function(totals) stats::sd(log(totals[totals > 0]))
    ofRows <- spread(rowSums(.typicalValues(raw), na.rm = TRUE))
    if (shape[[1L]] > .limits$sources) ofRows <- max(2 * ofRows, 1)
    if (isTRUE(spread(raw$found$columnSum) > ofRows)) {
        .warn(
            "transposed", "{.arg {name}} looks transposed: it has {shape[1]}
            row{?s} (features) but {shape[2]} columns (samples).",
            "If the features are in the columns, pass {.code t({name})}."
        )
    }
}

# Which of the `rows` have few enough gaps to shape a source.
.completeEnough <- function(rows, missingInRow, nSamples) {
    gaps <- missingInRow[rows]
    wanted <- max(2L * .minRowsForShape, floor(.gapShare * length(gaps)))
    needed <- sort(gaps)[[min(wanted, length(gaps))]]
    allowed <- min(max(floor(.gapShare * nSamples), needed), nSamples %/% 2L)
    if (!any(gaps <= allowed)) {
        .abort(
            "input", "Every feature is missing from more than half of the
            samples.", "Remove the emptiest samples."
        )
    }
    nEmpty <- sum(missingInRow == nSamples)
    .inform(
        "missing", "{sum(missingInRow > 0L)} of {length(missingInRow)} features
        have missing values ({sum(missingInRow)} in all).",
        "Edges are found from the {sum(gaps <= allowed)} that lack at most
        {allowed}; the sources of each feature come from the samples that it
        has.",
        if (nEmpty > 0L) "{nEmpty} feature{?s} with no value at all get zeros."
    )
    gaps <= allowed
}

# A gap counts as its row's mean, so that no sample looks shallow for it.
.totalsWithGaps <- function(values, usable) {
    isUsable <- seq_len(nrow(values)) %in% usable
    Reduce(`+`, .mapBlocks(values, function(block, rows) {
        usable <- block[isUsable[rows], , drop = FALSE]
        unname(colSums(.fillWithRowMeans(usable)))
    }))
}

.fillWithRowMeans <- function(x) {
    gaps <- which(is.na(x), arr.ind = TRUE)
    x[gaps] <- rowMeans(x, na.rm = TRUE)[gaps[, 1L]]
    x
}
