# Data frames as a CSV or workbook reader leaves them.

.tableToMatrix <- function(table, name) {
    table <- .dropEmpty(.flattenColumns(table), name)
    isNumber <- vapply(table, is.numeric, logical(1))
    text <- lapply(table[!isNumber], as.character)
    .checkTextIsText(text, names(table)[1L], name)
    .checkHasSamples(table, isNumber, name)
    values <- vapply(table[isNumber], as.double, numeric(nrow(table)))
    dim(values) <- c(nrow(table), sum(isNumber))

    named <- is.character(attr(table, "row.names"))
    id <- if (!named) .findIdColumn(text)
    ids <- if (named) rownames(table) else if (!is.null(id)) text[[id]]
    dimnames(values) <- list(ids, names(table)[isNumber])
    if (is.null(ids)) .checkFirstIsSample(values, name)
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
    flat <- do.call(data.frame, c(table, check.names = FALSE))
    structure(flat, row.names = attr(table, "row.names"))
}

.isBlank <- function(column) {
    if (is.numeric(column)) {
        return(is.na(column))
    }
    is.na(column) | !grepl("[^[:space:]]", column, useBytes = TRUE)
}

.dropEmpty <- function(table, name) {
    blank <- lapply(table, .isBlank)
    emptyColumn <- vapply(blank, all, logical(1))
    emptyRow <- Reduce(`&`, blank, rep(TRUE, nrow(table)))
    if (all(emptyColumn)) {
        .abort("input", "{.arg {name}} is an empty table.")
    }
    .noteEmpty("column", .labels(names(table), seq_along(table))[emptyColumn])
    .noteEmpty("row", which(emptyRow))
    kept <- table[!emptyRow, !emptyColumn, drop = FALSE]
    stats::setNames(kept, names(table)[!emptyColumn])
}

.noteEmpty <- function(kind, labels) {
    if (length(labels) > 0L) {
        .inform("input", "Set aside {length(labels)} empty
            {kind}{cli::qty(length(labels))}{?s}: {(.firstFew(labels))}.")
    }
}

.findIdColumn <- function(text) {
    distinct <- vapply(text, function(column) {
        length(unique(column)) > length(column) / 2
    }, logical(1))
    if (any(distinct)) which(distinct)[[1L]]
}

.isAnnotationName <- function(names) {
    words <- paste0(
        "^((gene|probe|probeset|feature|transcript|protein|entrez|entrezgene|",
        "ncbi|row)?(id|idref|number)|entrez(gene)?|gene|probe(set)?|index|",
        "(gene|transcript|effective|eff|exon)?(length|len|width)(bp)?|",
        "chr|chrom|chromosome|(gene|tx)?(start|end)|pos|position|strand)$"
    )
    letters <- gsub("[^A-Za-z0-9]", "", names, useBytes = TRUE)
    grepl(words, letters, ignore.case = TRUE)
}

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

# An unnamed first column of row numbers or IDs, as write.csv() leaves.
.checkFirstIsSample <- function(values, name) {
    isWhole <- function(x) all(x == round(x), na.rm = TRUE)
    first <- values[, 1L]
    if (nrow(values) < 20L || anyNA(first) || anyDuplicated(first) ||
        !isWhole(first)) {
        return(invisible())
    }
    if (!is.unsorted(first) || !isWhole(values[, -1L])) {
        .refuseAnnotation(.labels(colnames(values), 1L)[[1L]], name)
    }
}

.checkNoAnnotation <- function(values, name) {
    suspects <- colnames(values)[.isAnnotationName(colnames(values))]
    if (length(suspects) > 0L) .refuseAnnotation(suspects, name)
}

.refuseAnnotation <- function(columns, name) {
    .abort(
        "input", "{.arg {name}} has {length(columns)} numeric column{?s} that
        {?looks/look} like an ID or gene length, not a sample:
        {(.firstFew(columns))}.", "Remove such columns, or make an ID the row
        names. If they are samples, rename them."
    )
}
