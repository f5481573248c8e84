# Rows that are not signal.

# The rows that `exclude` gives by name, number or flag.
.excludedRows <- function(exclude, data) {
    ids <- .featureIds(data)
    if (is.logical(exclude) && length(exclude) == length(ids)) {
        return(which(exclude))
    }
    if (is.numeric(exclude) && all(exclude %in% seq_along(ids))) {
        return(sort(unique(as.integer(exclude))))
    }
    if (!is.null(exclude) && !is.character(exclude) && !is.factor(exclude)) {
        .abort("argument", "{.arg exclude} must be feature names, row numbers
            up to {length(ids)}, or a flag for each row.")
    }
    which(ids %in% exclude)
}
