# Data frames as a CSV or workbook reader leaves them, and what the headings of
# their columns say.

# The numeric columns as `values`, and the `aliases` and `origin` of the rows.
.readTable <- function(table, name, emptyOk = FALSE) {
    rowNames <- if (.row_names_info(table) > 0L) attr(table, "row.names")
    columns <- lapply(table, function(x) if (is.matrix(x)) unclass(x) else x)
    if (any(lengths(lapply(columns, dim)) > 0L)) {
        columns <- as.list(do.call(data.frame, c(columns, check.names = FALSE)))
    }
    names(columns) <- .labels(names(columns), character(length(columns)))
    filled <- .filledParts(columns, emptyOk)
    columns <- filled$columns
    isNumber <- vapply(columns, is.numeric, NA)
    text <- lapply(columns[!isNumber], as.character)
    .checkTextIsText(text, names(columns)[1L], name)
    if (!any(isNumber)) {
        .abort(
            "input", "{.arg {name}} has no column that holds numbers, among
            {length(table)}: {(.firstFew(names(table)))}.",
            "If it came from a file, check the separator, the encoding and any
            title row above the header."
        )
    }
    values <- do.call(cbind, lapply(unname(columns[isNumber]), function(x) {
        if (is.object(x)) as.double(x) else x
    }))
    dimnames(values) <- list(rowNames[filled$rows], names(columns)[isNumber])
    aliases <- .idColumns(text)
    # The first column of mostly distinct text names the rows, or else an ID
    # column. Numbers as row names may be only left over from a subset.
    isDistinct <- vapply(text, .isMostlyDistinct, NA)
    id <- c(which(isDistinct), which(names(text) %in% names(aliases)))
    id <- utils::head(id, if (is.character(rowNames)) 0L else 1L)
    if (length(id) > 0L) {
        rownames(values) <- .asIds(text[[id]])
        .warnIfHeadless(names(text)[id], values, name)
    }
    if (length(text) > 0L) {
        .noteColumns(names(text)[id], names(text)[!seq_along(text) %in% id])
    }
    .warnIfThousands(values, name)
    list(
        values = values, aliases = aliases,
        origin = list(rows = filled$rows, inAll = nrow(table))
    )
}

# The `columns` without those that are empty, and only in the `rows` that are
# not. With `emptyOk`, a column of NA under a heading is a sample that was lost.
.filledParts <- function(columns, emptyOk) {
    blank <- lapply(columns, .isBlank)
    emptyRow <- as.logical(Reduce(`&`, blank))
    empty <- vapply(blank, all, NA)
    madeUp <- "^(X(\\.[0-9]+)?|(V|\\.{3})[0-9]+)?$"
    lost <- emptyOk & empty & !vapply(columns, .isLabel, NA) &
        !grepl(madeUp, names(columns), useBytes = TRUE)
    columns[lost] <- list(rep(NA_real_, length(emptyRow)))
    empty <- empty & !lost
    if (any(empty)) {
        .inform("input", "Set aside {sum(empty)} empty column{?s}:
            {(.firstFew(.labels(names(columns), seq_along(empty))[empty]))}.")
    }
    if (any(emptyRow)) {
        .inform("input", "Set aside {sum(emptyRow)} empty row{?s}:
            {(.firstFew(which(emptyRow)))}.")
    }
    rows <- which(!emptyRow)
    list(columns = lapply(columns[!empty], `[`, rows), rows = rows)
}

.noteColumns <- function(id, annotation, units = NULL, canKeep = FALSE) {
    .inform(
        "input", if (length(id) > 0L) "Column {.val {id}} names the rows.",
        if (length(annotation) > 0L) {
            "Set aside {length(annotation)} column{?s} of annotation:
            {(.firstFew(annotation, 10L))}."
        },
        if (length(units) > 0L) {
            "Set aside {length(units)} column{?s} with the same samples in
            another unit: {(.firstFew(units))}."
        },
        if (canKeep) "To use such a column as a sample, name it in {.arg keep}."
    )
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

# Dropping a sample as annotation would lose it unnoticed, so a text column that
# is mostly numbers is refused, unless it is an ID or is named as annotation.
.checkTextIsText <- function(text, firstName, name) {
    isCulprit <- vapply(seq_along(text), function(m) {
        filled <- text[[m]][!.isBlank(text[[m]])]
        bare <- gsub("[^[:alnum:]]", "", filled, useBytes = TRUE)
        mean(grepl("^[0-9]+([eE][0-9]+)?$", bare, useBytes = TRUE)) >= 0.5 &&
            !(names(text)[[m]] == firstName && all(.isDigits(filled)))
    }, NA)
    culprits <- text[isCulprit & !.isAnnotationName(names(text))]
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

# Counts written as 1.032 arrive as fractions, among whole numbers under 1000.
# By chance, only one in a thousand such numbers would be whole.
.warnIfThousands <- function(values, name) {
    x <- values[.someRows(seq_len(nrow(values))), ]
    x <- x[is.finite(x) & x != 0]
    isRound <- function(digits) x == round(x, digits)
    if (length(x) >= .minRowsForShape &&
        all(x >= 1 & x < 1000 & isRound(3L)) && !all(isRound(2L)) &&
        mean(isRound(0L)) > 0.05) {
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

.nameMatches <- function(names, ...) {
    letters <- gsub("[^A-Za-z0-9]", "", names, perl = TRUE, useBytes = TRUE)
    grepl(paste0("^(", paste(c(...), collapse = "|"), ")$"), letters,
        ignore.case = TRUE, perl = TRUE
    )
}

.isIdName <- function(names) {
    .nameMatches(names, paste0(
        "(gene|probe|probeset|feature|transcript|protein|entrez|entrezgene|",
        "ncbi|ncbigene|hgnc|row|target)?(id|ids|idref|number)"
    ), "entrez(gene)?|gene|probe(set)?|index")
}

.isAnnotationName <- function(names) {
    .isIdName(names) | .nameMatches(
        names, paste0(
            "(gene|transcript|tx|effective|eff|exon|cds|sequence|protein)?",
            "(length|len|width|size)(bp|kb)?"
        ),
        "chr|chrom|chromosome(name)?|seqnames|strand|mapinfo|taxid",
        "(gene|tx|chrom|transcript)?(start|end|stop)(bp|position|pos)?|tss",
        "pos|position|(percent|percentage|pct)?(gene)?gc(content|percent)?",
        "(adj|adjusted|raw)?[pq](val|value)(adj|adjusted)?|p?adjp?|fdr|lfcse",
        "(avg)?(log|log2|log10)(fc|foldchange|ratio).*|foldchange|lfc|pct[12]",
        "(razor|unique|razorunique)?peptides|molweight(kda)?|msmscount",
        "sequencecoverage|dominance|foldchangelower"
    ) | grepl(
        "(^|[ ._])(p[ ._]?val(ue)?|padj|fdr|log2?fc|log2foldchange)($|[ ._])",
        names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE
    )
}

# Names that a sample or a time point can have as well. A capital letter is a
# cell type, unless it stands beside the results of a test and not beside T.
.isAmbiguousName <- function(names) {
    letters <- c("t", "b", "f", "p", "z", "Z")
    tests <- c("t", "AveExpr", "logFC", "P.Value", "adj.P.Val", "PValue", "FDR")
    if (any(tests %in% names) && !"T" %in% names) {
        letters <- c(letters, toupper(letters))
    }
    names %in% letters | .nameMatches(
        names, "pos|start|end|stop|gc|index|size|len|probe",
        "fc|lr|se|sd|stat|statistic|score|rank"
    )
}

# What htseq-count, STAR, featureCounts, samtools and spreadsheets add.
.isSummaryName <- function(names) {
    grepl(paste0(
        "^(X?__\\w+|N_(unmapped|multimapping|noFeature|ambiguous)|no_feature|",
        "ambiguous|too_low_aQual|not_aligned|alignment_not_unique|\\*|",
        "(un)?assigned(_\\w+)?|unmapped|unaligned|mean|average|",
        "(grand|sub|col|column)?[ ._]?(total|sum)s?([ ._]?(count|read)s?)?|",
        "lib(rary)?[ ._]?size):?$"
    ), names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}
