# Data frames as a CSV or workbook reader leaves them.

# The numeric columns as `values`, and the `origin` of their rows.
.readTable <- function(table, name, emptyOk = FALSE) {
    named <- .row_names_info(table) > 0L
    inAll <- nrow(table)
    table <- .flattenColumns(table)
    kept <- .filledParts(table, name, emptyOk)
    for (m in kept$lost) table[[m]] <- NA_real_
    table <- stats::setNames(
        table[kept$rows, kept$columns, drop = FALSE], names(table)[kept$columns]
    )
    values <- .tableToMatrix(table, named, name)
    .warnIfThousands(values, name)
    list(values = values, origin = list(rows = kept$rows, inAll = inAll))
}

.tableToMatrix <- function(table, named, name) {
    isNumber <- vapply(table, is.numeric, logical(1))
    text <- lapply(as.list(table)[!isNumber], as.character)
    .checkTextIsText(text, names(table)[1L], name)
    .checkHasSamples(table, isNumber, name)
    numbers <- lapply(as.list(table)[isNumber], function(column) {
        if (is.object(column)) as.double(column) else column
    })
    values <- unlist(numbers, use.names = FALSE)
    dim(values) <- c(nrow(table), sum(isNumber))

    # Numbers as row names may be IDs, or only left over from a subset.
    id <- if (!is.character(attr(table, "row.names"))) .findIdColumn(text)
    ids <- if (!is.null(id)) .asIds(text[[id]]) else if (named) rownames(table)
    dimnames(values) <- list(ids, names(table)[isNumber])
    if (!is.null(id)) .warnIfHeadless(names(text)[id], values, name)
    aside <- names(text)[setdiff(seq_along(text), id)]
    if (length(text) > 0L) {
        .inform(
            "input",
            if (!is.null(id)) "Column {.val {names(text)[id]}} names the rows.",
            if (length(aside) > 0L) {
                "Set aside {length(aside)} column{?s} of annotation:
                {(.firstFew(aside))}."
            }
        )
    }
    values
}

.flattenColumns <- function(table) {
    if (!any(vapply(table, function(column) !is.null(dim(column)), NA))) {
        return(table)
    }
    columns <- lapply(table, function(x) if (is.matrix(x)) unclass(x) else x)
    flat <- do.call(data.frame, c(columns, check.names = FALSE))
    structure(flat, row.names = attr(table, "row.names"))
}

.isBlank <- function(column) {
    if (is.numeric(column)) {
        return(is.na(column))
    }
    is.na(column) | !grepl("[^[:space:]]", column, useBytes = TRUE)
}

# With `emptyOk`, a column of NA under a heading is a sample that was `lost`.
.filledParts <- function(table, name, emptyOk) {
    blank <- lapply(table, .isBlank)
    emptyColumn <- vapply(blank, all, logical(1))
    emptyRow <- Reduce(`&`, blank, rep(TRUE, nrow(table)))
    if (all(emptyColumn)) {
        .abort("input", "{.arg {name}} is an empty table.")
    }
    lost <- which(emptyOk & emptyColumn & !.isMadeUpName(names(table)) &
        vapply(table, function(x) is.numeric(x) || is.logical(x), NA))
    emptyColumn[lost] <- FALSE
    .noteEmpty("column", .labels(names(table), seq_along(table))[emptyColumn])
    .noteEmpty("row", which(emptyRow))
    list(rows = which(!emptyRow), columns = which(!emptyColumn), lost = lost)
}

# What readers call a column without a heading.
.isMadeUpName <- function(names) {
    grepl("^(X(\\.[0-9]+)?|(V|\\.{3})[0-9]+)?$", names, useBytes = TRUE)
}

.noteEmpty <- function(kind, labels) {
    if (length(labels) > 0L) {
        .inform("input", "Set aside {length(labels)} empty
            {kind}{cli::qty(length(labels))}{?s}: {(.firstFew(labels))}.")
    }
}

.findIdColumn <- function(text) {
    distinct <- .distinctColumns(text)
    if (length(distinct) > 0L) distinct[[1L]]
}

.distinctColumns <- function(text) {
    which(vapply(text, function(column) {
        length(unique(column)) > length(column) / 2
    }, logical(1)))
}
