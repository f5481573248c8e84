# Data frames as a CSV or workbook reader leaves them.

# Of numbers with three decimals, far fewer than this are whole by chance.
.wholeShare <- 0.05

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
    list(
        values = values, aliases = .idColumns(Filter(.isLabel, as.list(table))),
        origin = list(rows = kept$rows, inAll = inAll)
    )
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
    id <- if (!is.character(attr(table, "row.names"))) {
        Position(.isMostlyDistinct, text, nomatch = NULL) %||%
            Position(isTRUE, names(text) %in% names(.idColumns(text)),
                nomatch = NULL
            )
    }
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

.noteEmpty <- function(kind, labels) {
    if (length(labels) > 0L) {
        .inform("input", "Set aside {length(labels)} empty
            {kind}{cli::qty(length(labels))}{?s}: {(.firstFew(labels))}.")
    }
}

# The columns that identify features, as text: those named so, and those of
# mostly distinct single words.
.idColumns <- function(columns) {
    isNamed <- .isIdName(names(columns)) |
        grepl("symbol|gene.?name|ensembl|entrez", names(columns), TRUE)
    isId <- vapply(seq_along(columns), function(m) {
        some <- .someRows(columns[[m]][!is.na(columns[[m]])])
        if (!.isLabel(some)) {
            return(isNamed[[m]] && is.numeric(some) && .isWhole(some))
        }
        some <- some[some != ""]
        isNamed[[m]] || (.isMostlyDistinct(some) &&
            mean(grepl("[^ ] +[^ ]", some, useBytes = TRUE)) < 0.5)
    }, NA)
    lapply(as.list(columns)[isId], .asIds)
}

# What goes wrong when a file is read with the wrong settings.

# Dropping a sample as annotation would lose it unnoticed, so a text column that
# is mostly numbers is refused, unless it is an ID or is named as annotation.
.checkTextIsText <- function(text, firstName, name) {
    filled <- lapply(text, function(column) column[!.isBlank(column)])
    numberLike <- vapply(filled, function(column) {
        bare <- gsub("[^[:alnum:]]", "", column, useBytes = TRUE)
        mean(grepl("^[0-9]+([eE][0-9]+)?$", bare, useBytes = TRUE)) >= 0.5
    }, logical(1))
    isId <- names(text) == firstName & vapply(filled, function(column) {
        all(grepl("^[0-9]+$", column, useBytes = TRUE))
    }, logical(1))
    culprits <- text[numberLike & !isId & !.isAnnotationName(names(text))]
    if (length(culprits) > 0L) {
        .abort(
            "input", "In {.arg {name}}, numbers arrived as text in
            {length(culprits)} column{?s}: {(.firstFew(names(culprits)))}.",
            "{(.whyText(culprits))}"
        )
    }
}

.whyText <- function(columns) {
    unread <- lapply(columns, function(column) {
        which(!.isBlank(column) & !grepl(
            "^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *$", column,
            useBytes = TRUE
        ))
    })
    first <- which.max(lengths(unread))
    rows <- unread[[first]]
    entries <- columns[[first]][rows]
    .format(if (length(rows) == 0L) {
        "Convert them with {.fn as.numeric}, after {.fn as.character} for a
        factor."
    } else if (any(grepl("[;\t]|(,.*){4}", entries, useBytes = TRUE))) {
        "The lines were not split at their separator, as in {.val {entries[1L]}}
        in row {rows[1L]}. Give the reader {.arg sep}, and remove blank lines."
    } else if (mean(grepl("[0-9],[0-9]", entries, useBytes = TRUE)) > 0.5) {
        "They have decimal commas or thousands separators, as in
        {.val {entries[1L]}} in row {rows[1L]}. Read the file with
        {.code dec = \",\"}, or remove the separators."
    } else if (length(columns) > 1L && max(rows) <= 10L &&
        all(vapply(unread, function(own) max(rows) %in% own, NA))) {
        "Row {max(rows)} is all text. If it is the header, under a title row,
        read the file again with {.arg skip}. If it holds units, remove it."
    } else {
        "They hold entries such as {.val {entries[1L]}} in row {rows[1L]}.
        Correct them, or name them in {.arg na.strings} if they mark missing
        values."
    })
}

.checkHasSamples <- function(table, isNumber, name) {
    if (!any(isNumber)) {
        .abort(
            "input", "{.arg {name}} has no numeric columns, only
            {(.firstFew(names(table)))}.", "If it came from a file, check the
            separator, the encoding and any title row above the header."
        )
    }
}

# Counts written as 1.032 arrive as fractions, among whole numbers under 1000.
.warnIfThousands <- function(values, name) {
    x <- values[.someRows(seq_len(nrow(values))), ]
    x <- x[is.finite(x) & x != 0]
    isRound <- function(digits) x == round(x, digits)
    if (length(x) >= .minRowsForShape &&
        all(x >= 1 & x < 1000 & isRound(3L)) && !all(isRound(2L)) &&
        mean(isRound(0L)) > .wholeShare) {
        .warn(
            "input", "{.arg {name}} mixes whole numbers under 1000 with ones
            such as {x[!isRound(2L)][1L]}, as counts do when a thousands
            separator is read as the decimal mark.", "If so, remove the
            separators and read the file again."
        )
    }
}

# Without a header, the first feature and its values become the column names.
.warnIfHeadless <- function(idName, values, name) {
    shape <- function(ids) gsub("[0-9]+", "0", make.names(.asUtf8(ids)))
    if (all(grepl("^X?[0-9.]+$", colnames(values), useBytes = TRUE)) &&
        grepl("[0-9]", idName, useBytes = TRUE) &&
        shape(idName) %in% shape(.someRows(rownames(values)))) {
        .warn(
            "input", "The column names of {.arg {name}} look like a row of data,
            that of {.val {idName}}.", "If the file has no header, read it with
            {.code header = FALSE}."
        )
    }
}
