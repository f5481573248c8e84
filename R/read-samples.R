# The `table` of a design's variables, with a row for each sample in the
# samples' order, and whether its rows were `moved` to get there.
.annotationOf <- function(mixtures, data) {
    if (is.null(data)) {
        return(list(table = mixtures$sampleData, moved = FALSE))
    }
    if (!is.data.frame(data) && !is(data, "DataFrame")) {
        .abort("design", "{.arg data} must be a data frame with a row per
            sample, not {(.describe(data))}.")
    }
    data <- as.data.frame(data, optional = TRUE)
    rows <- .rowsByName(data, colnames(mixtures$values)) %||%
        .rowsInOrder(data, ncol(mixtures$values))
    list(table = data[rows, , drop = FALSE], moved = is.unsorted(rows))
}

# A formula can also take variables from where it was written, as in
# `~ table$group`. Those that name the samples are put in their order. The rest
# could be in the order of either the samples or the table, so these must agree.
.withOrderedVariables <- function(design, annotation, mixtures) {
    ids <- colnames(mixtures$values)
    ordered <- new.env(parent = environment(design) %||% globalenv())
    for (name in setdiff(all.vars(design), names(annotation$table))) {
        value <- get0(name, ordered)
        if (NROW(value) != ncol(mixtures$values)) next
        matched <- .bySampleName(value, ids)
        if (!is.null(matched)) {
            ordered[[name]] <- matched
        } else if (annotation$moved) {
            .abort(
                "design", "The rows of {.arg data} are in another order than
                the samples, and {.var {name}} could be in either.",
                "Use only the columns of {.arg data} in {.arg design}, by their
                bare names."
            )
        }
    }
    environment(design) <- ordered
    design
}

# A vector or table in the order of `ids`, or NULL if it does not name them all.
.bySampleName <- function(value, ids) {
    isTable <- length(dim(value)) == 2L
    rows <- match(ids, if (isTable) rownames(value) else names(value))
    if (length(rows) > 0L && !anyNA(rows) && !anyDuplicated(rows)) {
        if (isTable) value[rows, , drop = FALSE] else value[rows]
    }
}

# Samples are looked for in the row names, and then in each column. NULL if the
# table does not name them.
.rowsByName <- function(data, ids) {
    if (is.null(ids)) {
        return(NULL)
    }
    columns <- Filter(function(x) is.atomic(x) && is.null(dim(x)), data)
    keys <- c(list(.ownRowNames(data)), lapply(columns, as.character))
    keys <- lapply(keys, .spelledAs, ids)
    nFound <- vapply(keys, function(key) sum(ids %in% key), integer(1))
    key <- keys[[which.max(nFound)]]
    if (identical(key, ids)) {
        return(seq_along(ids))
    }
    # A few values of a measurement or of a group can be names by chance.
    isName <- c(FALSE, vapply(columns, .isLabel, NA)) &
        vapply(keys, anyDuplicated, integer(1)) == 0L
    if (is.null(keys[[1L]]) && all(nFound <= length(ids) / 2 * !isName)) {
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

.spelledAs <- function(key, ids) {
    if (is.null(key)) {
        return(NULL)
    }
    found <- .matchSpelling(key, ids)
    # A name that is there as it stands needs no second spelling.
    respelled <- !is.na(found) & !ids[found] %in% key
    replace(key, respelled, ids[found[respelled]])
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

# Reading cells and their labels.

# A factor with a value per cell. Blanks count as missing.
.cellVariable <- function(value, name, cells) {
    nCells <- ncol(cells$values)
    if (is.character(value) && length(value) == 1L && nCells > 1L) {
        value <- .cellColumn(value, name, cells$sampleData)
    }
    if (!is.atomic(value) || length(value) != nCells) {
        .abort(
            "argument", "{.arg {name}} must have a value for each of the
            {nCells} cells, but is {(.describe(value))}.",
            if (length(value) == nrow(cells$values)) {
                "Cells go in columns. Is {.arg cells} transposed?"
            }
        )
    }
    factor(.inOrderOf(value, colnames(cells$values)), exclude = c(NA, ""))
}

.inOrderOf <- function(value, ids) {
    named <- !is.null(ids) && !anyDuplicated(ids) && setequal(names(value), ids)
    unname(if (named) value[ids] else value)
}

.cellColumn <- function(column, name, table) {
    table[[column]] %||% .abort(
        "argument", "{.arg {name}} is {.val {column}}, but the cells have no
        such column.", if (ncol(table) > 0L) {
            "They have {(.firstFew(names(table), 8L))}."
        } else {
            "Give a value for each cell."
        }
    )
}

.checkBatch <- function(batch, data) {
    if (is.null(batch)) {
        return(NULL)
    }
    labels <- .perSample(data, .decoded(batch), "batch")
    ids <- .sampleIds(data)
    if (setequal(names(labels), ids)) labels <- labels[ids]
    if (anyNA(labels)) {
        .abort("argument", "{.arg batch} is missing for sample
            {(.firstFew(ids[is.na(labels)]))}.")
    }
    labels <- factor(unname(labels))
    alone <- levels(labels)[table(labels[!data$empty]) < 2L]
    if (length(alone) > 0L && nlevels(labels) > 1L) {
        .abort(
            "argument", "In a batch of one sample, batch and composition cannot
            be told apart: {(.firstFew(alone))}.",
            "Join it to another batch, or leave the sample out."
        )
    }
    if (data$range[[1L]] < 0 || !all(data$totals > 0 | data$empty)) {
        .abort("argument", "{.arg batch} needs data without negative values,
            as a batch acts by factors.")
    }
    labels
}

.perSample <- function(data, value, name) {
    annotation <- data$sampleData
    nSamples <- ncol(data$values)
    if (is.character(value) && isTRUE(value %in% names(annotation))) {
        return(annotation[[value]])
    }
    if (!is.atomic(value) || length(value) != nSamples) {
        .abort(
            "argument", "{.arg {name}} must name a column of the sample
            annotation or have {nSamples} values, not {(.describe(value))}.",
            if (ncol(annotation) > 0L) {
                "The columns are {(.firstFew(names(annotation), 8L))}."
            }
        )
    }
    value
}
