# Faults in the values themselves, whatever held them.

# With fewer rows, the shape of a distribution says nothing, and with fewer
# still, neither does a correlation or an order.
.minRowsForShape <- 100L
.minRowsForOrder <- 20L
# A usable feature lacks one value in so many, or more if fewer than one feature
# in so many, or than `fewestComplete`, would be left.
.gapsOneIn <- 10L
.fewestComplete <- 200L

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

# Checks the samples, and returns `usable`, `totals`, `empty` and `range`.
.survey <- function(data, found, name, blankOk, emptyOk) {
    nRows <- nrow(data$values) - length(data$excluded)
    if (nRows == 0L) .abort("argument", "{.arg exclude} leaves no feature.")
    if (length(data$excluded) > 0L) {
        found <- .scanValues(data$values, data$excluded)
    }
    lost <- found$missingInColumn == nRows
    empty <- found$largestInColumn == 0
    .checkEmpty(data, empty, lost, name, blankOk, emptyOk)
    usable <- order(-found$largestInRow)[seq_len(sum(found$largestInRow > 0))]
    gaps <- pmax(found$missingInRow - sum(lost), 0L)
    totals <- found$columnSum
    if (any(gaps > 0L)) {
        usable <- .completeEnough(data, usable, gaps, sum(!lost))
        totals <- .totalsWithGaps(data$values, usable) * !empty
    }
    list(usable = usable, totals = totals, empty = empty, range = found$range)
}

.checkEmpty <- function(data, blank, lost, name, blankOk, emptyOk) {
    # Frames are blank until a signal arrives.
    isSeries <- blankOk || !is.null(data$image)
    empty <- if (isSeries && !all(blank)) lost else blank
    if (!any(empty)) {
        return(invisible())
    }
    cause <- "{.arg {name}} has {sum(empty)} sample{?s} with only zeros or
        missing values: {(.firstFew(.sampleIds(data)[empty]))}."
    if (!emptyOk || all(empty)) {
        .abort("input", cause, "An empty sample has no composition, so remove
            it.")
    }
    .inform("empty", cause, "An empty sample has no composition, and gets NA.")
}

.checkNoInfinity <- function(values, found, name) {
    rows <- which(found$largestInRow > .limits$magnitude)
    if (length(rows) > 0L) {
        .abort(
            "input", "{.arg {name}} has infinite or overflowing values in
            {length(rows)} row{?s}: {(.nameRows(values, rows))}.",
            "They often come from log(0), or from undoing a logarithm that was
            never taken. Correct them, or set them to NA."
        )
    }
}

.checkNoGaps <- function(values, found, name) {
    rows <- which(found$missingInRow > 0L)
    if (length(rows) > 0L) {
        .abort(
            "input", "{.arg {name}} has missing values in {length(rows)}
            row{?s}: {(.nameRows(values, rows))}.", "Remove or fill them."
        )
    }
}

.nameRows <- function(values, rows) {
    .firstFew(.labels(rownames(values)[rows], rows))
}

# Samples that agree on the rows in `sample` are then compared in full.
.findCopies <- function(values, sample) {
    checksum <- colSums(sample * sin(seq_len(nrow(sample))), na.rm = TRUE)
    firstCopy <- match(checksum, checksum)
    for (m in which(firstCopy != seq_along(firstCopy))) {
        pair <- unname(as.matrix(values[, c(firstCopy[[m]], m), drop = FALSE]))
        if (!identical(pair[, 1L], pair[, 2L])) firstCopy[[m]] <- m
    }
    firstCopy
}

# The samples that are no copies, in an order that their values decide.
.distinctSamples <- function(firstCopy, sample) {
    largest <- matrixStats::rowMaxs(abs(sample), na.rm = TRUE)
    key <- colSums(sample / largest, na.rm = TRUE)
    distinct <- unique(firstCopy)
    distinct[order(key[distinct])]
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
        .warnDuplicated(paste(ids[copies], "=", ids[data$firstCopy[copies]]))
    }
}

.warnDuplicated <- function(pairs) {
    .warn(
        "duplicate", "{length(pairs)} sample{?s} {?is/are} duplicated:
        {(.firstFew(pairs))}.", "Each copy gets the same estimate, but adds no
        information. Check that this is no copying error."
    )
}

.warnIfTransposed <- function(values, name) {
    if (ncol(values) > max(nrow(values), 50L)) {
        .warn(
            "transposed", "{.arg {name}} looks transposed: it has
            {nrow(values)} row{?s} (features) but {ncol(values)} columns
            (samples).", "If the features are in the columns, pass
            {.code t({name})}."
        )
    }
}

# The `candidates` with few enough gaps to take part in edge detection.
.completeEnough <- function(data, candidates, missingInRow, nSamples) {
    gaps <- missingInRow[candidates]
    oneIn <- .gapsOneIn
    wanted <- max(.fewestComplete, length(gaps) %/% oneIn)
    needed <- sort(gaps)[[min(wanted, length(gaps))]]
    allowed <- min(max(nSamples %/% oneIn, needed), nSamples %/% 2L)
    usable <- candidates[gaps <= allowed]
    if (length(usable) == 0L) {
        .abort(
            "input", "Every feature is missing from more than half of the
            samples.", "Remove the emptiest samples."
        )
    }
    nEmpty <- sum(missingInRow == nSamples)
    .inform(
        "missing", "{sum(missingInRow > 0L)} of {length(missingInRow)} features
        have missing values ({sum(missingInRow)} in all).",
        "Edges are found from the {length(usable)} that lack at most {allowed};
        the sources of each feature come from the samples that it has.",
        if (nEmpty > 0L) "{nEmpty} feature{?s} with no value at all get zeros."
    )
    usable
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
