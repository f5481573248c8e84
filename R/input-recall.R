# Reading new data the way a fit's data were read.

.recordReading <- function(raw, options) {
    reading <- options[c(
        "logBase", "pseudocount", "baseline", "valueType", "noData", "keep"
    )]
    c(reading, list(assay = raw$reading$assay, top = raw$found$range[[2L]]))
}

# `old` is a fit's data. The options in `...` win over those that it recalls.
.readLike <- function(x, old, assay = NULL, ..., name = "newdata") {
    given <- names(list(...))
    options <- .readingOptions(...)
    reading <- old[["reading"]]
    for (option in setdiff(c("noData", "keep"), given)) {
        options[option] <- list(reading[[option]])
    }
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
    if (!assay %in% names) {
        .warn(
            "assay", "The fit used the assay {.val {assay}}, which
            {.arg {name}} lacks, so the first was read.", "Set {.arg assay} to
            one of {.val {(.labels(names, seq_along(names)))}}."
        )
        return(1L)
    }
    if (assay != names[[1L]]) {
        .inform("input", "Read the assay {.val {assay}}, as for the fit.")
    }
    assay
}

.recallScale <- function(raw, options, reading, name) {
    # A class that implies another base knows better than the fit.
    if (isTRUE(raw$reading$logBase != reading$logBase)) {
        return(options)
    }
    if (!is.null(reading$logBase)) {
        if (.isPlainlyLinear(raw, reading)) {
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
        raw$found$range[[1L]] < -.inputConstants$overshoot) {
        .inform("scale", "Converted the M-values in {.arg {name}}, as for the
            fit.")
        options$valueType <- "M"
    } else if (identical(reading$valueType, "linear")) {
        options$valueType <- "linear"
    }
    options
}

# Far above the fit's logarithms, or counts, or with the long tail that
# logarithms lack.
.isPlainlyLinear <- function(raw, reading) {
    sample <- .readRows(raw$values, .someRows(seq_len(nrow(raw$values))))
    sample <- sample[is.finite(sample) & sample > 0]
    raw$found$range[[2L]] > 2 * max(reading$top, 1) ||
        (length(sample) >= .inputConstants$minRowsForShape &&
            (.isWhole(sample) || !.hasShortTail(sample, margin = 2)))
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
