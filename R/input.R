# Turns any supported object into the checked data that the steps share:
#   values      features x samples on the linear scale: a base matrix, a
#               dgCMatrix or a DelayedMatrix; read it through input-blocks.R
#   sampleData  a data frame with one row per sample, perhaps no columns
#   image       NULL, or the `dim` of one frame, each row's `index` in it and
#               any NIfTI `header`
#   usable      the rows that can take part in edge detection
#   excluded    the rows that get profiles, but are not usable and no markers
#   upperBound  1 for beta values, 100 for percent, else NULL
#   totals      each sample's sum over the usable rows
#   empty       for each sample, whether it has only zeros and gaps
#   range       the smallest and the largest value, excluded rows aside
#   twin        for each sample, the first that is identical to it
#   reading     how the values were read, so that new data can be read alike
.readMixtures <- function(x, assay = 1L, ..., name = "x", minSamples = 2L,
    emptyOk = FALSE) {
    options <- .readingOptions(...)
    raw <- .unwrap(x, name, assay, options$mask, emptyOk = emptyOk)
    .checkKeep(options$keep, raw)
    .interpret(.tidy(raw, options, name, minSamples), options, name, emptyOk)
}

# The arguments that describe the input, and arrive through `...`.
.readingOptions <- function(logBase = NULL, pseudocount = 0, mask = NULL,
    baseline = NULL, exclude = NULL, valueType = "auto", noData = NULL,
    keep = NULL) {
    if (!is.null(logBase)) {
        logBase <- .checkNumber(logBase, "logBase", 1.01, 100)
    }
    if (!is.null(noData) && !is.numeric(noData) && !identical(noData, NA)) {
        .abort("argument", "{.arg noData} must be numbers, or NA for none.")
    }
    types <- c("auto", "linear", "beta", "percent", "M")
    list(
        logBase = logBase,
        pseudocount = .checkNumber(pseudocount, "pseudocount", 0),
        mask = mask, baseline = baseline, exclude = exclude,
        valueType = .checkChoice(valueType, "valueType", types),
        noData = noData, keep = keep
    )
}

.inputOptions <- names(formals(.readingOptions))

# Leaves only samples in the columns, and only measurements in the cells. From
# here on, `raw$found` is the scan of `raw$values`.
.tidy <- function(raw, options, name, minSamples) {
    .checkShape(raw$values, name, 1L)
    raw <- .setAsideColumns(raw, options$keep, name)
    .checkSeveralFrames(raw, name, minSamples)
    .checkShape(raw$values, name, minSamples)
    .markNoData(.withValues(raw, raw$values), options$noData, name)
}

.withValues <- function(raw, values) {
    raw$values <- values
    raw$found <- .scanValues(values)
    raw
}

.interpret <- function(raw, options, name, emptyOk) {
    options <- .settleScale(raw, options, name)
    reading <- .recordReading(raw, options)
    raw <- .toLinearScale(raw, options, name)
    .checkNoInfinity(raw$values, raw$found, name)
    data <- raw[c("values", "image", "sampleData")]
    data$excluded <- .excludedRows(raw, options, name)
    blankOk <- !is.null(options$baseline)
    data <- c(data, .survey(data, raw$found, name, blankOk, emptyOk))
    sample <- .readRows(data$values, .someRows(data$usable))
    data$twin <- .findTwins(data$values, sample)
    data$upperBound <- .methylationBound(data, sample, options)
    data$reading <- reading
    if (is.null(data$image)) {
        data$reading$doubted <- .doubtScale(
            data, sample, raw$reading$assay, options, name
        )
        .warnIfTransposed(data$values, name)
        # A sample that is fitted on its own is not misled by such features.
        if (!emptyOk) .noteOverbearing(data, raw$found, options$keep)
    }
    data
}

# The same fields for values that conemix made itself, and so takes as they are.
.asData <- function(values) {
    data <- list(values = values, excluded = integer())
    data <- c(data, .survey(data, .scanValues(values), "x", TRUE, TRUE))
    data$twin <- .findTwins(values, .readRows(values, .someRows(data$usable)))
    data
}

# Values for a step that takes them as given, and so cannot have gaps.
.asValues <- function(x, name) {
    raw <- .unwrap(x, name)
    .checkShape(raw$values, name, minSamples = 1L)
    if (is.data.frame(x)) raw <- .setAsideColumns(raw, NULL, name, only = "id")
    values <- raw$values
    if (!.isDense(values) || !is.finite(sum(values))) {
        found <- .scanValues(values)
        .checkNoInfinity(values, found, name)
        .checkNoGaps(values, found, name)
    }
    values
}

# The same as a dense matrix of doubles.
.asMatrix <- function(x, name) {
    values <- .asValues(x, name)
    if (.isDense(values)) {
        return(values)
    }
    .checkMemory(prod(dim(values)), "A dense copy of the data")
    .readRows(values, seq_len(nrow(values)))
}

# A name for every row, for results that list features.
.featureIds <- function(data) {
    numbers <- data$image$index %||% seq_len(nrow(data$values))
    .labels(rownames(data$values), numbers)
}

.sampleIds <- function(data) {
    .labels(colnames(data$values), seq_len(ncol(data$values)))
}

# The names where there are any, and the numbers elsewhere.
.labels <- function(names, numbers) {
    if (is.null(names)) {
        return(as.character(numbers))
    }
    blank <- is.na(names) | !nzchar(names)
    replace(names, blank, numbers[blank])
}

# At most `n` evenly spaced items; no random numbers are spent on checks.
.spreadOut <- function(items, n) {
    if (n >= length(items) && length(items) > 0L) {
        return(items)
    }
    items[unique(round(seq(1, length(items), length.out = n)))]
}

.someRows <- function(rows) .spreadOut(rows, .inputConstants$nRowsJudged)
