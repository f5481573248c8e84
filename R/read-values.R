# Bringing the values to the scale on which sources add up, and marking the ones
# that are missing.

# What images and rasters put where they have no value. Floating-point types use
# a number near the end of their range.
.noDataCodes <- c(
    -99, -999, -9999, -99999, -999999, -32767, -32768, -2147483647,
    255, 9999, 32767, 65535, 99999, 2147483647, 4294967295
)

# Completes the `options` with the scale that the class or the names make plain.
.settleScale <- function(raw, options, name) {
    if (!is.null(options$logBase)) {
        if (!options$valueType %in% c("auto", "linear")) {
            .abort("argument", "Give {.arg logBase} or {.arg valueType}, not
                both.")
        }
        if (.holdsMValues(raw)) .warnMValues(name)
        # Undoing a logarithm hides the signs. Logs that were centred by sample
        # differ only in depth, so the features alone are judged.
        if (options$valueType == "auto" && raw$found$range[[1L]] < 0) {
            .warnIfCentred(.typicalValues(raw), NA, name)
        }
    } else if (options$valueType == "auto") {
        options <- utils::modifyList(options, .impliedScale(raw, name))
    }
    if (is.null(options$logBase) && options$pseudocount > 0) {
        .abort("argument", "{.arg pseudocount} needs {.arg logBase} too.")
    }
    options
}

.impliedScale <- function(raw, name) {
    if (!is.null(raw$reading$valueType)) {
        return(raw$reading["valueType"])
    }
    if (.holdsMValues(raw)) {
        .inform("scale", "{.arg {name}} holds M-values, which were converted to
            beta values. To overrule that, set {.arg valueType}.")
        return(list(valueType = "M"))
    }
    if (!is.null(raw$reading$logBase) &&
        !is.null(.logEvidence(NULL, raw$found$range[[2L]], "log2"))) {
        .inform("scale", "An {.cls EList} holds logarithms, which were undone
            with {.code logBase = 2}. If it does not, set
            {.code valueType = \"linear\"}.")
        return(raw$reading["logBase"])
    }
    list()
}

# Probes with values on both sides of zero, which are not centred. Beta values
# of 0 and 1 give infinite M-values.
.holdsMValues <- function(raw) {
    range <- raw$found$range
    if (range[[1L]] >= -1 || !.hasCpgNames(raw$values)) {
        return(FALSE)
    }
    sample <- .typicalValues(raw)
    sample[is.infinite(sample)] <- NA
    top <- if (range[[2L]] < Inf) range[[2L]] else max(sample, 0, na.rm = TRUE)
    top <= .logTop[[2L]] && is.null(.centring(sample, raw$found$columnSum))
}

.toLinearScale <- function(raw, options, name) {
    values <- raw$values
    if (!is.null(options$logBase)) {
        values <- .undoLog(values, options$logBase, options$pseudocount)
    } else if (options$valueType == "M") {
        values <- .betasOf(values)
    }
    if (!is.null(options$baseline)) {
        return(.withValues(raw, .subtractBaseline(values, options$baseline)))
    }
    if (!identical(values, raw$values)) raw <- .withValues(raw, values)
    .clipRounding(raw, name)
}

.betasOf <- function(mValues) 1 / (1 + 2^(0 - .keepingSparse(mValues)))

.subtractBaseline <- function(values, baseline) {
    frames <- seq_len(ncol(values))
    if (!is.numeric(baseline) || length(baseline) == 0L ||
        !all(baseline %in% frames) || all(frames %in% baseline)) {
        .abort("argument", "{.arg baseline} must be the numbers of some of the
            {ncol(values)} frames, such as {.code 1:3}.")
    }
    before <- as.matrix(values[, unique(baseline), drop = FALSE])
    .keepingSparse(values) - unname(rowMeans(before, na.rm = TRUE))
}

# Delaying the arithmetic keeps a sparse matrix from filling in.
.keepingSparse <- function(values) {
    if (is.matrix(values)) values else DelayedArray::DelayedArray(values)
}

.undoLog <- function(values, logBase, pseudocount) {
    if (is(values, "sparseMatrix") && pseudocount == 1) {
        values@x <- logBase^values@x - 1
        return(values)
    }
    values <- logBase^.keepingSparse(values) - pseudocount
    if (pseudocount %in% c(0, 1)) {
        return(values)
    }
    # Zeros must come back as zeros.
    round(values, -floor(log10(100 * .sumError * pseudocount)))
}

# One value just below zero would make the data count as signed. Within a
# thousandth of the mean value, it is rounding.
.clipRounding <- function(raw, name) {
    least <- raw$found$range[[1L]]
    usual <- sum(raw$found$columnSum) / prod(dim(raw$values))
    if (!isTRUE(least < 0 && -least < usual / 1000)) {
        return(raw)
    }
    if (-least > .sumError * usual) {
        .inform("scale", "{.arg {name}} has values just below zero, down to
            {signif(least, 2)}. They were taken for rounding, and set to 0.")
    }
    .withValues(raw, .replaceCells(raw$values, function(x) x < 0, 0))
}

.replaceCells <- function(values, test, replacement) {
    if (is(values, "sparseMatrix")) {
        values@x[which(test(values@x))] <- replacement
    } else {
        values[test(values) & !is.na(values)] <- replacement
    }
    values
}

# Codes such as -9999 stand where a value is missing.
.markNoData <- function(raw, noData, name) {
    codes <- if (is.null(noData)) .findCodes(raw) else noData[!is.na(noData)]
    if (length(codes) == 0L) {
        return(raw)
    }
    if (is.null(noData)) {
        .inform("input", "In {.arg {name}}, {as.character(codes)} {?was/were}
            taken to mark missing values. If not, set {.code noData = NA}.")
    }
    values <- raw$values
    # A sparse matrix does not store its zeros.
    if (0 %in% codes) values <- .keepingSparse(values)
    for (code in codes) {
        values <- .replaceCells(values, function(x) x == code, NA)
    }
    raw <- .withValues(raw, values)
    kept <- raw$found$missingInRow < ncol(values)
    if (is.null(raw$image) || all(kept) || !any(kept)) {
        return(raw)
    }
    # A pixel that never has a value is outside the picture.
    raw$image$index <- raw$origin$rows <- raw$image$index[kept]
    .withValues(raw, values[kept, , drop = FALSE])
}

# A code is an extreme value that is known as one. It stands well apart from the
# measurements, or in an image, fills pixels in every frame. There, any negative
# number can be one.
.findCodes <- function(raw) {
    ends <- raw$found$range
    size <- log10(abs(ends))
    known <- ends %in% .noDataCodes | round(size) %in% c(30, 37:39, 308)
    Filter(function(code) {
        counts <- Reduce(`+`, .mapBlocks(raw$values, function(block, rows) {
            isCode <- block == code
            c(
                cells = sum(isCode, na.rm = TRUE),
                rows = sum(rowSums(isCode, na.rm = TRUE) == ncol(block)),
                near = sum(block / code > 0.5, na.rm = TRUE),
                others = sum(!isCode & block != 0, na.rm = TRUE)
            )
        }))
        fillsPixels <- !is.null(raw$image) && counts[["rows"]] > 1 &&
            counts[["cells"]] == counts[["rows"]] * ncol(raw$values)
        isApart <- code %in% ends[known] &&
            counts[["near"]] == counts[["cells"]] &&
            (code < 0 || counts[["cells"]] > 1)
        counts[["others"]] > 0 && (isApart || fillsPixels)
    }, unique(ends[known | (!is.null(raw$image) & ends < 0 & ends > -Inf)]))
}
