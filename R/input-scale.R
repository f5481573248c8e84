# Bringing the values to the scale on which sources add up.

# Completes the `options` with the scale that the class or the names make plain.
.settleScale <- function(raw, options, name) {
    if (!is.null(options$logBase)) {
        if (!options$valueType %in% c("auto", "linear")) {
            .abort("argument", "Give {.arg logBase} or {.arg valueType}, not
                both.")
        }
        if (.holdsMValues(raw)) .warnMValues(name)
        if (options$valueType == "auto") .doubtCentredLogs(raw, name)
    } else if (options$valueType == "auto") {
        options <- utils::modifyList(options, .impliedScale(raw, name))
    }
    if (is.null(options$logBase) && options$pseudocount > 0) {
        .abort("argument", "{.arg pseudocount} needs {.arg logBase} too.")
    }
    options
}

.impliedScale <- function(raw, name) {
    if (.holdsMValues(raw)) {
        .inform("scale", "{.arg {name}} holds M-values, which were converted to
            beta values. To overrule that, set {.arg valueType}.")
        return(list(valueType = "M"))
    }
    if (!is.null(raw$reading$logBase) &&
        raw$found$range[[2L]] <= .inputConstants$logTop[[2L]]) {
        .inform("scale", "An {.cls EList} holds logarithms, which were undone
            with {.code logBase = 2}. If it does not, set
            {.code valueType = \"linear\"}.")
        return(raw$reading["logBase"])
    }
    list()
}

.toLinearScale <- function(raw, options, name) {
    values <- raw$values
    if (!is.null(options$logBase)) {
        values <- .undoLog(values, options$logBase, options$pseudocount)
    } else if (options$valueType == "M") {
        values <- 1 / (1 + 2^(0 - .keepingSparse(values)))
    }
    values <- .subtractBaseline(values, options$baseline)
    if (!identical(values, raw$values)) raw <- .withValues(raw, values)
    if (is.null(options$baseline)) .clipRounding(raw, name) else raw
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
    round(values, .inputConstants$logDigits - floor(log10(pseudocount)))
}

# One value just below zero would make the data count as signed.
.clipRounding <- function(raw, name) {
    least <- raw$found$range[[1L]]
    usual <- sum(raw$found$columnSum) / prod(dim(raw$values))
    if (!isTRUE(least < 0 && -least < .inputConstants$roundingShare * usual)) {
        return(raw)
    }
    if (-least > .inputConstants$sumError * usual) {
        .inform("scale", "{.arg {name}} has values just below zero, down to
            {signif(least, 2)}. They were taken for rounding, and set to 0.")
    }
    values <- raw$values
    if (is(values, "DelayedArray")) {
        values <- DelayedArray::pmax2(values, 0)
    } else {
        values <- .replaceCells(values, function(x) x < 0, 0)
    }
    .withValues(raw, values)
}

.replaceCells <- function(values, test, replacement) {
    if (is(values, "sparseMatrix")) {
        values@x[which(test(values@x))] <- replacement
    } else {
        values[test(values) & !is.na(values)] <- replacement
    }
    values
}
