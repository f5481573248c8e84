# The variables of a design, with a row for each sample in the samples' order.
.annotationOf <- function(mixtures, data) {
    if (is.null(data)) {
        return(mixtures$sampleData)
    }
    if (!is.data.frame(data) && !is(data, "DataFrame")) {
        .abort("design", "{.arg data} must be a data frame with a row per
            sample, not {(.describe(data))}.")
    }
    data <- as.data.frame(data, optional = TRUE)
    rows <- .rowsByName(data, colnames(mixtures$values)) %||%
        .rowsInOrder(data, ncol(mixtures$values))
    data[rows, , drop = FALSE]
}

# Samples are looked for in the row names, and then in each column. NULL if the
# table does not name them.
.rowsByName <- function(data, ids) {
    if (is.null(ids)) {
        return(NULL)
    }
    columns <- Filter(function(x) is.atomic(x) && is.null(dim(x)), data)
    keys <- c(list(.ownRowNames(data)), lapply(columns, as.character))
    nFound <- vapply(keys, function(key) sum(ids %in% key), integer(1))
    key <- keys[[which.max(nFound)]]
    if (identical(key, ids)) {
        return(seq_along(ids))
    }
    if (max(nFound) <= length(ids) / 2 && is.null(keys[[1L]])) {
        return(NULL)
    }
    if (!all(ids %in% key)) {
        .abort(
            "design", "{.arg data} has no row for sample
            {(.firstFew(setdiff(ids, key)))}.",
            "Its rows are named {(.firstFew(key))}."
        )
    }
    repeated <- intersect(ids, c(key[duplicated(key)], ids[duplicated(ids)]))
    if (length(repeated) > 0L) {
        .abort("design", "The rows of {.arg data} cannot be matched to the
            samples, as {(.firstFew(repeated))} names more than one.")
    }
    match(ids, key)
}

# Row numbers, such as subsetting leaves, are no names.
.ownRowNames <- function(data) {
    names <- attr(data, "row.names")
    if (is.character(names)) names
}

.rowsInOrder <- function(data, nSamples) {
    if (nrow(data) != nSamples) {
        .abort("design", "{.arg data} has {nrow(data)} row{?s}, but there are
            {nSamples} samples, and no names to match them by.")
    }
    numbers <- attr(data, "row.names")
    if (is.numeric(numbers) && is.unsorted(numbers)) {
        .abort(
            "design", "The rows of {.arg data} have been put in another order,
            and there are no names to match them to the samples by.",
            "Name the rows, or if they are in the order of the samples, set
            {.code rownames(data) <- NULL}."
        )
    }
    seq_len(nSamples)
}
