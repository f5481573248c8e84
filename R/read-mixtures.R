# Reading the mixtures, and new data in the way that a fit's were read.

# Turns any supported object into the checked data that the steps share:
#   values      features x samples on the linear scale: a base matrix, a
#               dgCMatrix or a DelayedMatrix; read it through utils-blocks.R
#   aliases     the other symbols and IDs of the rows: a named list of character
#               vectors, perhaps with gaps; absent from older results
#   genes       the `row` and `symbol` of the catalogue's genes, or NULL
#   sampleData  a data frame with one row per sample, perhaps no columns
#   image       NULL, or the `dim` of one frame, each row's `index` in it and
#               any NIfTI `header`
#   usable      the rows that can shape a source, in an order of their values
#   excluded    the rows that get profiles, but are not usable and no markers
#   upperBound  1 for beta values, 100 for percent, else NULL
#   totals      each sample's sum over the usable rows
#   empty       for each sample, whether it has only zeros and gaps
#   range       the smallest and the largest value, excluded rows aside
#   firstCopy   for each sample, the first that is identical to it
#   distinct    the samples that are no copies, in an order of their values
#   reading     how the values were read, so that new data can be read alike
.readMixtures <- function(x, assay = 1L, ..., name = "x", minSamples = 2L,
    emptyOk = FALSE) {
    options <- .readingOptions(...)
    raw <- .unwrap(x, name, assay, options$mask, emptyOk = emptyOk)
    if (is.character(options$keep)) {
        unknown <- setdiff(options$keep, c(.sampleIds(raw), .featureIds(raw)))
        if (length(unknown) > 0L) {
            .abort("argument", "{.arg keep} names no row or numeric column:
                {(.firstFew(unknown))}.")
        }
    }
    .interpret(.tidy(raw, options, name, minSamples), options, name, emptyOk)
}

# The arguments that describe the input, and arrive through `...`.
.readingOptions <- function(logBase = NULL, pseudocount = 0, mask = NULL,
    baseline = NULL, exclude = NULL, valueType = "auto", noData = NULL,
    keep = NULL, depth = c("auto", "remove", "keep")) {
    if (!is.null(logBase)) {
        logBase <- .checkNumber(logBase, "logBase", 1.01, 100)
    }
    if (!is.null(noData) && !is.numeric(noData) && !identical(noData, NA)) {
        .abort("argument", "{.arg noData} must be numbers, or NA for none.")
    }
    if (!is.null(keep) && !isTRUE(keep) && !is.character(keep)) {
        .abort("argument", "{.arg keep} must be names, or TRUE for all.")
    }
    types <- c("auto", "linear", "beta", "percent", "M")
    list(
        logBase = logBase,
        pseudocount = .checkNumber(pseudocount, "pseudocount", 0),
        mask = mask, baseline = baseline, exclude = exclude,
        valueType = .checkChoice(valueType, "valueType", types),
        noData = noData, keep = keep,
        depth = .checkChoice(depth, "depth", c("auto", "remove", "keep"))
    )
}

.inputOptions <- names(formals(.readingOptions))

# Leaves only samples in the columns, and only measurements in the cells. From
# here on, `raw$found` is the scan of `raw$values`.
.tidy <- function(raw, options, name, minSamples) {
    .checkShape(raw$values, name, 1L)
    raw <- .setAsideColumns(.withValues(raw, raw$values), options$keep, name)
    if (!is.null(raw$image$header) && ncol(raw$values) < minSamples) {
        .abort(
            "input", "{.arg {name}} is a single volume of
            {paste(raw$image$dim, collapse = ' x ')} voxels, not a series.",
            "A NIfTI series has its frames in the fourth dimension. If the third
            is time here, pass {.code array({name}, dim({name}))}."
        )
    }
    .checkShape(raw$values, name, minSamples)
    .markNoData(raw, options$noData, name)
}

.interpret <- function(raw, options, name, emptyOk) {
    options <- .settleScale(raw, options, name)
    reading <- c(options[setdiff(.inputOptions, c("mask", "exclude"))], list(
        assay = raw$reading$assay, annotation = raw$reading$annotation,
        top = raw$found$range[[2L]]
    ))
    raw <- .toLinearScale(raw, options, name)
    .checkFinite(raw, name)
    .warnIfTransposed(raw, name)
    raw["genes"] <- list(.catalogueGenes(raw))
    data <- raw[c("values", "aliases", "genes", "image", "sampleData")]
    data$excluded <- .excludedRows(raw, options, name)
    data <- .survey(data, raw$found, name, !is.null(options$baseline), emptyOk)
    sample <- data$sample
    data$sample <- NULL
    data$upperBound <- .methylationBound(data, sample, options)
    data$reading <- reading
    if (is.null(data$image)) {
        data$reading$doubted <- .warnIfNotLinear(data, sample, name)
        # A sample that is fitted on its own is not misled by such features.
        if (!emptyOk) .noteOverbearing(data, options$keep)
    }
    data
}

# The same fields for values that conemix made itself, and so takes as they are.
.asData <- function(values) {
    data <- list(values = values, excluded = integer())
    data <- .survey(data, .scanValues(values), "x", TRUE, TRUE)
    data[names(data) != "sample"]
}

# Values for a step that takes them as given, and so cannot have gaps.
.asValues <- function(x, name) {
    raw <- .unwrap(x, name)
    .checkShape(raw$values, name, minSamples = 1L)
    if (!is.data.frame(x) && .isDense(raw$values) &&
        is.finite(sum(raw$values))) {
        return(raw$values)
    }
    raw <- .withValues(raw, raw$values)
    if (is.data.frame(x)) raw <- .setAsideColumns(raw, NULL, name, only = "id")
    .checkFinite(raw, name, gapsOk = FALSE)
    raw$values
}

# The same as a dense matrix of doubles.
.asMatrix <- function(x, name) {
    values <- .asValues(x, name)
    .checkMemory(prod(dim(values)), "A dense copy of the data")
    .readRows(values, seq_len(nrow(values)))
}

# `old` is a fit's data. The options in `...` win over those that it recalls.
.readLike <- function(x, old, assay = NULL, ..., name = "newdata") {
    given <- names(list(...))
    options <- .readingOptions(...)
    reading <- old[["reading"]]
    recalled <- setdiff(c("noData", "keep"), given)
    options[recalled] <- lapply(recalled, function(option) reading[[option]])
    frame <- old$image$dim
    if (!"mask" %in% given && !is.null(frame) && .isImage(x, frame)) {
        options$mask <- old$image$index
    }
    assay <- assay %||% .recallAssay(x, reading$assay, name)
    raw <- .unwrap(x, name, assay, options$mask, frame, emptyOk = TRUE)
    raw <- .tidy(raw, options, name, minSamples = 1L)
    if (!any(c("logBase", "pseudocount", "valueType") %in% given)) {
        options <- .recallScale(raw, options, reading, name)
    }
    if (!"baseline" %in% given) {
        options$baseline <- .recallBaseline(raw, old, name)
    }
    .interpret(raw, options, name, emptyOk = TRUE)
}

.recallAssay <- function(x, assay, name) {
    names <- .assayNames(x)
    if (is.null(assay) || length(names) < 2L) {
        return(1L)
    }
    if (assay == names[[1L]]) {
        return(assay)
    }
    if (!assay %in% names) {
        .warn(
            "assay", "The fit used the assay {.val {assay}}, which
            {.arg {name}} lacks, so the first was read.", "Set {.arg assay} to
            one of {.val {(.labels(names, seq_along(names)))}}."
        )
        return(1L)
    }
    .inform("input", "Read the assay {.val {assay}}, as for the fit.")
    assay
}

.recallScale <- function(raw, options, reading, name) {
    # A class that implies another base knows better than the fit.
    if (isTRUE(raw$reading$logBase != reading$logBase)) {
        return(options)
    }
    if (!is.null(reading$logBase)) {
        top <- raw$found$range[[2L]]
        evidence <- .logEvidence(.typicalValues(raw), top, expected = "logs")
        if (top > 2 * max(reading$top, 1) || is.null(evidence)) {
            .inform("scale", "The fit's data were logarithms, but {.arg {name}}
                looks linear and was read as it is. To overrule that, set
                {.arg logBase}.")
            return(options)
        }
        .inform("scale", "Undid a logarithm of base {signif(reading$logBase, 3)}
            in {.arg {name}}, as for the fit. To overrule that, set
            {.code logBase = NULL}.")
        options[c("logBase", "pseudocount")] <-
            reading[c("logBase", "pseudocount")]
    } else if (identical(reading$valueType, "M") &&
        raw$found$range[[1L]] < -.overshoot) {
        .inform("scale", "Converted the M-values in {.arg {name}}, as for the
            fit.")
        options$valueType <- "M"
    } else if (identical(reading$valueType, "linear")) {
        options$valueType <- "linear"
    }
    options
}

# Frames that the fit's baseline spans exist only in a series as long.
.recallBaseline <- function(raw, old, name) {
    baseline <- old[["reading"]]$baseline
    if (is.null(baseline)) {
        return(NULL)
    }
    if (ncol(raw$values) < ncol(old$values)) {
        .warn(
            "baseline", "The fit's data had their baseline subtracted, but
            {.arg {name}} has fewer frames and was read as it is.",
            "Give its {.arg baseline}, or {.code baseline = NULL} if it has been
            subtracted."
        )
        return(NULL)
    }
    .inform("input", "Subtracted the mean of the frames {(.firstFew(baseline))},
        as for the fit.")
    baseline
}
