# Checks of arguments and of sizes. Each returns the value in its working type.

# Documented in ?`conemix-input`. The magnitude leaves room to sum the values.
.limits <- list(
    features = 100000000L, samples = 100000L, sectors = 1000L, sources = 50L,
    repeats = 10000L, threads = 1024L, magnitude = 1e290
)

`%||%` <- function(value, fallback) {
    if (is.null(value)) fallback else value
}

# The first line of an export: refuses a call that lacks an argument without a
# default, unless that is in `except`.
.checkRequired <- function(except = character()) {
    caller <- parent.frame()
    defaults <- formals(sys.function(sys.parent()))
    required <- names(defaults)[vapply(defaults, identical, NA, substitute())]
    for (name in setdiff(required, c("...", except))) {
        if (eval(call("missing", as.name(name)), caller)) {
            .abort("argument", "{.arg {name}} is missing.")
        }
    }
}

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
    if (is.null(names(value))) {
        return(as.double(value))
    }
    if (!setequal(names(value), ids)) {
        .abort("argument", "The names in {.arg {name}} must be
            {(.firstFew(ids, 5L))}, each once.")
    }
    as.double(value[ids])
}

.checkLimit <- function(count, what) {
    if (count > .limits[[what]]) {
        .abort(
            "limit", "{count} {what} is past the limit of {(.limits[[what]])}.",
            "Use fewer, or check that the data are the right way round."
        )
    }
}

.checkMemory <- function(nDoubles, task) {
    limit <- getOption("conemix.memoryLimit") %||% .installedMemory()
    if (8 * nDoubles > limit) {
        .abort(
            "limit", "{task} needs about {signif(8 * nDoubles / 1e9, 2)} GB of
            memory, but there is only {signif(limit / 1e9, 2)} GB.",
            "Use fewer features or fewer candidates for k."
        )
    }
}

.installedMemory <- function(file = "/proc/meminfo") {
    if (!file.exists(file)) {
        return(Inf)
    }
    totals <- grep("^(Mem|Swap)Total:", readLines(file), value = TRUE)
    1024 * sum(as.numeric(gsub("[^0-9]", "", totals)))
}

# Returns `result`, unless a ratio of two scales has left the range of a double.
.checkInRange <- function(result) {
    if (!is.finite(max(result))) {
        .abort(
            "limit", "The result overflows, as the inputs differ too much in
            scale.", "Bring them to comparable units."
        )
    }
    result
}

# The numbers of sources to try, or NULL for the default ones.
.checkK <- function(k) {
    if (is.null(k)) {
        return(NULL)
    }
    if (!is.numeric(k) || length(k) == 0L || anyNA(k) || any(k != round(k))) {
        .abort("k", "{.arg k} must be one or more whole numbers, not
            {(.describe(k))}.")
    }
    if (any(k < 2)) {
        .abort(
            "k", "{.arg k} must be at least 2: one source is not a mixture.",
            "If the data hold only one, the result will say so."
        )
    }
    .checkLimit(max(k), "sources")
    sort(unique(as.integer(k)))
}
