# Rows that are not signal, or that can pass for a source.

# A gene follows sex if the samples split in two by this factor.
.sexGap <- 8

# Those that the user excludes, and those that only sum up the others.
.excludedRows <- function(raw, options, name) {
    given <- if (length(options$exclude) > 0L) {
        .selectRows(options$exclude, raw, "exclude", absentOk = TRUE)
    }
    given <- sort(unique(as.integer(given)))
    if (!is.null(raw$image) || isTRUE(options$keep)) {
        return(given)
    }
    # They stand at an end of the table, or are among its brightest rows.
    nRows <- nrow(raw$values)
    ends <- seq_len(min(nRows, .minRowsForShape))
    rows <- unique(c(ends, nRows + 1L - ends, raw$found$ranking$rows[ends]))
    counters <- rows[which(.isSummaryName(rownames(raw$values)[rows]))]
    found <- sort(setdiff(c(counters, .totalRows(raw, counters)), given))
    ids <- .labels(rownames(raw$values)[found], found)
    isKept <- ids %in% options$keep
    found <- found[!isKept]
    if (length(found) > 0L) {
        .inform(
            "input", "Set aside {length(found)} summary row{?s} of
            {.arg {name}}: {(.firstFew(ids[!isKept], 5L))}.",
            "Name any that is a feature in {.arg keep}."
        )
    }
    sort(c(given, found))
}

# The rows that a user chose, in the order given. A name stands for every row
# that has it. While the data have an `origin`, numbers and flags count the rows
# or pixels of `x` as it was given.
.selectRows <- function(chosen, data, name, absentOk = FALSE) {
    chosen <- .decoded(chosen)
    if (inherits(chosen, c("character", "factor", "GeneSet"))) {
        return(.namedRows(.asIdSet(chosen), data, name, absentOk))
    }
    nRows <- data$origin$inAll %||% nrow(data$values)
    if (is.logical(chosen) && length(chosen) == nRows &&
        !(absentOk && anyNA(chosen))) {
        chosen <- which(chosen)
    }
    if (!is.numeric(chosen) || !all(chosen %in% seq_len(nRows))) {
        .abort("argument", "{.arg {name}} must be feature names as text, row
            numbers up to {nRows}, or {nRows} flags without NA.")
    }
    rows <- match(chosen, data$origin$rows %||% seq_len(nRows))
    rows[!is.na(rows)]
}

.namedRows <- function(names, data, name, absentOk) {
    pairs <- .findFeatures(names, data, name)
    absent <- setdiff(names, names[pairs$name])
    cause <- "{length(absent)} name{?s} in {.arg {name}} could not be found:
        {(.firstFew(absent))}."
    if (length(absent) > 0L) {
        if (!absentOk) .abort("argument", cause)
        .inform("overlap", cause)
    }
    unique(pairs$row[order(pairs$name, pairs$row)])
}

# A row of totals, under any name, holds half of every sample's sum.
.totalRows <- function(raw, counters) {
    found <- raw$found
    if (nrow(raw$values) < .minRowsForOrder || ncol(raw$values) < 2L) {
        return(integer())
    }
    row <- which.max(replace(found$largestInRow, counters, 0))
    rows <- .readRows(raw$values, c(row, counters))
    rest <- found$columnSum - rows[1L, ]
    features <- rest - colSums(rows[-1L, , drop = FALSE], na.rm = TRUE)
    if (.isSum(rows[1L, ], rest) || .isSum(rows[1L, ], features)) row
}

# Features that are real, but can pass for a source or hide the others. Whether
# they belong depends on the tissue, so they are only named.
.noteOverbearing <- function(data, keep) {
    if (isTRUE(keep) || data$range[[1L]] < 0 || !is.null(data$upperBound)) {
        return(invisible())
    }
    rows <- data$usable
    if (!is.null(keep)) rows <- rows[!.featureIds(data)[rows] %in% keep]
    # Five features among a thousand should not hold half of a sample.
    top <- if (length(rows) >= 1000L) rows[1:5]
    share <- if (!is.null(top)) {
        colSums(.readRows(data$values, top), na.rm = TRUE) / data$totals
    }
    if (any(share > 0.5, na.rm = TRUE)) {
        .inform(
            "dominant", "A few features take up to
            {round(100 * max(share, na.rm = TRUE))}% of a sample's signal:
            {(.firstFew(.featureIds(data)[top], 5L))}.", "If they are not of
            interest, as with globin in blood, name them in {.arg exclude}."
        )
    }
    sexRows <- data$genes$row[data$genes$symbol %in% .markersOf("Sex")]
    sexRows <- sort(intersect(sexRows, rows))
    if (length(sexRows) >= 2L) .noteSexGenes(data, sexRows)
}

.noteSexGenes <- function(data, rows) {
    shares <- .scaleColumns(.readRows(data$values, rows), 1 / data$totals)
    splits <- apply(shares, 1L, function(share) {
        share <- sort(share)
        # A floor keeps the step from none to a stray read from counting.
        share <- pmax(share, max(share) / .sexGap^2)
        any(share[-1L] > .sexGap * share[-length(share)])
    })
    if (sum(splits) >= 2L) {
        .inform(
            "sex", "{sum(splits)} genes follow the sex of the samples:
            {(.firstFew(rownames(shares)[splits], 5L))}.",
            "They can pass for a source. To prevent that, name them in
            {.arg exclude}."
        )
    }
}
