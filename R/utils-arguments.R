# Checks of scalar arguments. Each returns the value in its working type.

.checkNumber <- function(value, name, min = -Inf, max = Inf) {
    if (!.isNumber(value) || value < min || value > max) {
        .abort("argument", "{.arg {name}} must be one number from {min} to
            {max}, not {(.describe(value))}.")
    }
    as.double(value)
}

.checkCount <- function(value, name, min = 1L, max = .Machine$integer.max) {
    if (!.isNumber(value) || value != round(value) ||
        value < min || value > max) {
        .abort("argument", "{.arg {name}} must be one whole number from {min}
            to {max}, not {(.describe(value))}.")
    }
    as.integer(value)
}

.checkFlag <- function(value, name) {
    if (!isTRUE(value) && !isFALSE(value)) {
        .abort("argument", "{.arg {name}} must be TRUE or FALSE, not
            {(.describe(value))}.")
    }
    isTRUE(value)
}

.checkChoice <- function(value, name, choices) {
    if (identical(value, choices)) {
        return(choices[[1L]])
    }
    if (!is.character(value) || length(value) != 1L || !value %in% choices) {
        .abort("argument", "{.arg {name}} must be one of {.val {choices}}, not
            {(.describe(value))}.")
    }
    value
}

.checkThreads <- function(nThreads) {
    .checkCount(nThreads, "nThreads", max = .limits$threads)
}

# Refuses whatever in `dots` is not named in `allowed`, and suggests the nearest
# name that `caller` or camControl() would take.
.checkDots <- function(dots, allowed = character(), caller = camControl) {
    given <- names(dots) %||% rep("", length(dots))
    unknown <- setdiff(given, allowed)
    if (length(unknown) == 0L) {
        return(invisible(dots))
    }
    if (!all(nzchar(unknown))) {
        .abort("argument", "There are too many arguments without a name.")
    }
    settings <- names(formals(camControl))
    known <- setdiff(c(allowed, names(formals(caller))), "...")
    distance <- utils::adist(unknown[[1L]], known, ignore.case = TRUE)
    .abort(
        "argument", "There is no argument {.arg {unknown[[1L]]}}.",
        if (unknown[[1L]] %in% settings && "control" %in% known) {
            "Did you mean {.code control = camControl({unknown[[1L]]} = )}?"
        } else if (min(distance) <= 3L) {
            "Did you mean {.arg {known[which.min(distance)]}}?"
        }
    )
}

.isNumber <- function(value) {
    is.numeric(value) && length(value) == 1L && !is.na(value)
}

.describe <- function(value) {
    if (is.atomic(value) && length(value) %in% seq_len(3L)) {
        return(paste(deparse(unname(value), control = NULL), collapse = ""))
    }
    paste("a", class(value)[[1L]], "of length", length(value))
}

`%||%` <- function(value, fallback) {
    if (is.null(value)) fallback else value
}

.checkPositive <- function(value, name) {
    if (!is.numeric(value) || !all(is.finite(value) & value > 0)) {
        .abort("argument", "{.arg {name}} must hold finite, positive numbers.")
    }
    value
}

# One positive number for each of `ids`, given in their order or by name.
.checkPerName <- function(value, name, ids) {
    if (length(.checkPositive(value, name)) != length(ids)) {
        .abort("argument", "{.arg {name}} needs {length(ids)} value{?s}, not
            {length(value)}.")
    }
    as.double(value[.alignNames(names(value), ids, name)])
}

# Where each of `ids` is among as many `given` names; in order without any.
.alignNames <- function(given, ids, name) {
    if (is.null(given) || identical(given, ids)) {
        return(seq_along(ids))
    }
    if (!setequal(given, ids) || anyDuplicated(ids)) {
        .abort("argument", "The names in {.arg {name}} must be
            {(.firstFew(ids, 5L))}, each once.")
    }
    match(ids, given)
}
