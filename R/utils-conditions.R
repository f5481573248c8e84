# Every condition has the classes conemix_<kind>_<type> and conemix_<type>, as
# in conemix_input_error and conemix_error. Each string in `...` is one line,
# with cli's inline markup: first the cause, then what to do about it.

.abort <- function(kind, ..., .envir = parent.frame()) {
    stop(.condition(kind, "error", c(...), .envir))
}

.warn <- function(kind, ..., .envir = parent.frame()) {
    warning(.condition(kind, "warning", c(...), .envir))
}

.inform <- function(kind, ..., .envir = parent.frame()) {
    notice <- .condition(kind, "message", c(...), .envir)
    notice$message <- paste0(notice$message, "\n")
    message(notice)
}

.condition <- function(kind, type, lines, envir) {
    classes <- paste("conemix", c(paste(kind, type, sep = "_"), type),
        sep = "_"
    )
    text <- paste(.format(lines, envir), collapse = "\n")
    structure(
        list(message = text, call = NULL),
        class = c(classes, type, "condition")
    )
}

.format <- function(lines, envir = parent.frame()) {
    text <- vapply(gsub("\\s+", " ", lines), cli::format_inline, character(1),
        .envir = envir, USE.NAMES = FALSE
    )
    stats::setNames(text, names(lines))
}

# "a, b, c and 4 more": enough culprits to find the fault by.
.firstFew <- function(items, n = 3L) {
    shown <- paste(utils::head(items, n), collapse = ", ")
    if (length(items) <= n) {
        return(shown)
    }
    paste(shown, "and", length(items) - n, "more")
}

# A function that shows how many steps are done, until its caller returns.
.progressBar <- function(title, total, compute, envir = parent.frame()) {
    if (!compute$verbose) {
        return(function(done) NULL)
    }
    bar <- cli::cli_progress_bar(
        title,
        total = total, auto_terminate = FALSE, .envir = envir
    )
    function(done) cli::cli_progress_update(id = bar, set = done)
}
