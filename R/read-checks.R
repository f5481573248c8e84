# Faults in the values themselves, whatever held them.

# A usable feature lacks at most this share of its values, unless that would
# leave less than this share of the features, or too few to search.
.gapShare <- 0.1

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
    .checkEmpty(data, data$empty, lost, name, blankOk, emptyOk)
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
# is that its columns are named as features, or differ in level as features do:
# more than its rows, and far more if the rows are enough for a panel of genes.
.warnIfTransposed <- function(raw, name) {
    shape <- dim(raw$values)
    if (!is.null(raw$image) ||
        shape[[2L]] <= max(shape[[1L]], .limits$sources)) {
        return(invisible())
    }
    spread <- function(totals) stats::sd(log(totals[totals > 0]))
    ofRows <- spread(rowSums(.typicalValues(raw), na.rm = TRUE))
    if (shape[[1L]] > .limits$sources) ofRows <- max(2 * ofRows, 1)
    if (isTRUE(spread(raw$found$columnSum) > ofRows) ||
        .areAccessions(colnames(raw$values))) {
        .warn(
            "transposed", "{.arg {name}} looks transposed: it has {shape[1]}
            row{?s} (features) but {shape[2]} columns (samples).",
            "If the features are in the columns, pass {.code t({name})}."
        )
    }
}

.areAccessions <- function(names) {
    pattern <- paste0("^(", .accession, "|CG[0-9]{8})|_AT$")
    isTRUE(mean(grepl(pattern, names, TRUE, TRUE, useBytes = TRUE)) > 0.5)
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
