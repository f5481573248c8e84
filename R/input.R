#' Data that conemix accepts
#'
#' Every function that takes data reads it the same way, and checks it before
#' any long work starts. Features are in rows and samples in columns, on the
#' linear scale.
#'
#' @section Containers:
#' A numeric matrix; a `SummarizedExperiment` or subclass; an `ExpressionSet`;
#' limma's `EList`; edgeR's `DGEList`; a sparse matrix; a `DelayedMatrix` such
#' as an `HDF5Matrix`. The last two are read in blocks.
#'
#' From a data frame, tibble or data.table, the first text column of mostly
#' distinct values names the features. Other text columns, and wholly empty rows
#' and columns, are set aside with a notice. Numbers that arrived as text, and
#' numeric columns that are plainly IDs or gene lengths, are errors.
#'
#' An array of three or four dimensions, such as an RNifti image, is a series of
#' frames: its last dimension is the samples. See [sourceImages()].
#'
#' @section Options:
#' These go in the `...` of [cam()], [camGuided()] and
#' [predict()][predict.CamResult].
#' \describe{
#'   \item{`logBase`}{Number. Undoes a logarithm of this base. Most microarray
#'     objects need `logBase = 2`, as sources only add up on the linear scale.}
#'   \item{`pseudocount`}{Number that was added before the logarithm was taken:
#'     1 for `log2(x + 1)`.}
#'   \item{`mask`}{The pixels of an image series to use: a logical or 0/1 array
#'     of the shape of one frame, or their indices in it.}
#'   \item{`baseline`}{The numbers of the frames taken before contrast arrives.
#'     Their mean is subtracted from every frame, and all frames are kept.}
#' }
#'
#' @section Missing values:
#' Edges are found from the features that lack at most a tenth of their values,
#' or up to half if those are too few. Their gaps are filled from a low-rank fit
#' for that purpose only. Every feature's sources are then estimated from the
#' samples that it has; a feature with none gets zeros. Infinite values are an
#' error, and so is a sample that is all zero or all missing.
#'
#' @section Limits:
#' At most 100 million features, 100,000 samples, 1,000 sectors and 50 sources.
#' A call is also refused if it needs more memory than the computer has. That
#' is known on Linux; elsewhere, or under a scheduler's quota, set
#' `options(conemix.memoryLimit = )` in bytes.
#'
#' @section Conditions:
#' Errors, warnings and notices have the classes `conemix_error`,
#' `conemix_warning` and `conemix_message`, and one that gives their kind, such
#' as `conemix_input_error`, `conemix_argument_error`, `conemix_k_error`,
#' `conemix_limit_error` or `conemix_log_warning`. Notices of what was set aside
#' or is missing appear whatever `verbose` is.
#'
#' @return This page describes input; see [cam()] for the result.
#' @examples
#' x <- simulateMixtures("expression")$X
#' table <- data.frame(gene = rownames(x), log2(x), row.names = NULL)
#' cam(table, k = 3, logBase = 2)
#' @name conemix-input
NULL

# Turns any supported object into the checked data that the steps share:
#   values      features x samples on the linear scale: a base matrix, a
#               dgCMatrix or a DelayedMatrix; read it through blocks.R
#   sampleData  a data frame with one row per sample, perhaps no columns
#   image       NULL, or the `dim` of one frame and each row's `index` in it
#   usable      the rows that can take part in edge detection
#   excluded    the rows that get profiles, but are not usable and no markers
#   upperBound  1 for beta values, 100 for percent, else NULL
#   totals      each sample's sum over the usable rows
#   range       the smallest and the largest value
#   twin        for each sample, the first that is identical to it
.readMixtures <- function(x, assay = 1L, logBase = NULL, pseudocount = 0,
    mask = NULL, baseline = NULL, exclude = NULL, name = "x", minSamples = 2L,
    emptyOk = FALSE) {
    data <- .unwrap(x, name, assay, mask)
    .checkShape(data$values, name, minSamples)
    .checkNoAnnotation(data$values, name)
    data$values <- .undoLog(data$values, logBase, pseudocount)
    data$values <- .subtractBaseline(data$values, baseline)
    data$excluded <- .excludedRows(exclude, data)
    data <- c(data, .survey(data, name, !is.null(baseline), emptyOk))
    sample <- .readRows(data$values, .spreadOut(data$usable, 2000L))
    data$upperBound <- .methylationBound(data, sample)
    data$twin <- .findTwins(data$values, sample)
    if (is.null(data$image)) {
        if (is.null(logBase)) .warnIfLogged(sample, data$range, name)
        .warnIfTransposed(data$values, name)
    }
    data
}

# The arguments that describe the input, and arrive through `...`.
.inputOptions <- c("logBase", "pseudocount", "mask", "baseline", "exclude")

# Values for a step that takes them as given, and so cannot have gaps.
.asValues <- function(x, name) {
    values <- .unwrap(x, name)$values
    .checkShape(values, name, minSamples = 1L)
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

.undoLog <- function(values, logBase, pseudocount) {
    pseudocount <- .checkNumber(pseudocount, "pseudocount", 0)
    if (is.null(logBase)) {
        if (pseudocount > 0) {
            .abort("argument", "{.arg pseudocount} needs {.arg logBase} too.")
        }
        return(values)
    }
    logBase <- .checkNumber(logBase, "logBase", 1.01, 100)
    # Delaying the arithmetic keeps a sparse matrix from filling in.
    if (!is.matrix(values)) values <- DelayedArray::DelayedArray(values)
    logBase^values - pseudocount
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
    items[unique(round(seq(1, length(items), length.out = n)))]
}

# The same fields for values that conemix made itself, and so takes as they are.
.asData <- function(values) {
    data <- list(values = values, excluded = integer())
    data <- c(data, .survey(data, "x", blankOk = TRUE, emptyOk = TRUE))
    data$twin <- .findTwins(values, .readRows(values, .someRows(data$usable)))
    data
}

.someRows <- function(rows) .spreadOut(rows, 2000L)
