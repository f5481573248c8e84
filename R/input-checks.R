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

# One pass over the data: the `Scan` of src/scan.h.
.scanValues <- function(values) {
    blocks <- .mapBlocks(values, function(block, rows) .cppScan(block), TRUE)
    combine <- function(field, how) Reduce(how, lapply(blocks, `[[`, field))
    join <- function(field) unlist(lapply(blocks, `[[`, field))
    list(
        missingInRow = join("missingInRow"),
        largestInRow = join("largestInRow"),
        missingInColumn = combine("missingInColumn", `+`),
        largestInColumn = combine("largestInColumn", pmax),
        columnSum = combine("columnSum", `+`),
        range = c(combine("least", min), combine("greatest", max))
    )
}

# Checks the values, and returns the fields `usable`, `totals` and `range`.
.survey <- function(data, name, blankOk, emptyOk) {
    found <- .scanValues(data$values)
    .checkNoInfinity(data$values, found, name)
    lost <- found$missingInColumn == nrow(data$values)
    .checkEmpty(data, found$largestInColumn == 0, lost, name, blankOk, emptyOk)
    usable <- setdiff(which(found$largestInRow > 0), data$excluded)
    if (length(usable) == 0L) {
        .abort("argument", "{.arg exclude} leaves no feature with a signal.")
    }
    gaps <- found$missingInRow - sum(lost)
    totals <- found$columnSum
    if (any(gaps > 0L)) usable <- .completeEnough(data, usable, gaps)
    if (any(gaps > 0L) || length(data$excluded) > 0L) {
        totals <- .totalsWithGaps(data$values, usable) * !lost
    }
    list(usable = usable, totals = totals, range = found$range)
}

.checkEmpty <- function(data, blank, lost, name, blankOk, emptyOk) {
    empty <- if ((blankOk || !is.null(data$image)) && !all(blank)) lost else blank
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

# Logs of intensities are small, differ far more between features than between
# samples, and scatter no more in the bright features than in the others.
.warnIfLogged <- function(sample, range, name) {
    if (range[[2L]] < 3 || range[[2L]] > 50 || nrow(sample) < 100L ||
        all(sample == round(sample), na.rm = TRUE)) {
        return(invisible())
    }
    level <- rowMeans(sample, na.rm = TRUE)
    spread <- sqrt(rowMeans((sample - level)^2, na.rm = TRUE))
    rank <- rank(level) / length(level)
    bright <- stats::median(spread[rank > 0.9])
    middle <- stats::median(spread[rank > 0.4 & rank < 0.8])
    if (isTRUE(stats::sd(level) > 1.75 * stats::median(spread) &&
        bright < min(1.6 * middle, 0.15 * stats::median(level[rank > 0.9])))) {
        .warn(
            "log", "{.arg {name}} looks log-transformed: its values run only
            from {signif(range[[1L]], 3)} to {signif(range[[2L]], 3)}, and the
            bright features vary {signif(bright / middle, 2)} times as much as
            the middling ones.", "Sources add up on the linear scale only. Undo
            the log with, for example, {.code logBase = 2}."
        )
    }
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
