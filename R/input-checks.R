# Faults in the values themselves, whatever held them.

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

# One pass over the data: the `Scan` of src/core/input/scan.h. The `skipped`
# rows are left out of it.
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
    list(
        missingInRow = join("missingInRow"),
        largestInRow = join("largestInRow"),
        missingInColumn = combine("missingInColumn", `+`),
        largestInColumn = combine("largestInColumn", pmax),
        columnSum = combine("columnSum", `+`),
        range = c(combine("least", min), combine("greatest", max))
    )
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
    usable <- which(found$largestInRow > 0)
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
.findTwins <- function(values, sample) {
    checksum <- colSums(sample * sin(seq_len(nrow(sample))), na.rm = TRUE)
    twin <- match(checksum, checksum)
    for (m in which(twin != seq_along(twin))) {
        pair <- unname(as.matrix(values[, c(twin[[m]], m), drop = FALSE]))
        if (!identical(pair[, 1L], pair[, 2L])) twin[[m]] <- m
    }
    twin
}

.noteTwins <- function(data) {
    copies <- which(data$twin != seq_along(data$twin))
    if (length(copies) == length(data$twin) - 1L) {
        .abort("input", "All the samples are identical, so there is nothing to
            separate the sources by.")
    }
    # Blank frames before a signal arrives are no mistake.
    copies <- copies[data$totals[copies] != 0]
    if (length(copies) > 0L) {
        ids <- .sampleIds(data)
        .warnDuplicated(paste(ids[copies], "=", ids[data$twin[copies]]))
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
