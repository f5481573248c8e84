# Which rows of the data are genes of the catalogue. Its ids for a gene are then
# further names of those rows, for every step that looks for a feature.

# A fifth of Entrez ids are above this, and what a subset leaves of row numbers
# is not.
.largeEntrezId <- 1e5
# About one gene in ten is in the catalogue, so this many ids show whether they
# name genes in another spelling than the catalogue's.
.idsTried <- 300L

# A table of the `row` and the `symbol` of those genes, and of whether the id
# `isMouse`; or NULL. Of the row names and the container's other ids, those that
# name most genes are used.
.catalogueGenes <- function(data) {
    ids <- rownames(data$values)
    found <- lapply(c(list(ids), data$aliases), .genesNamedBy)
    genes <- found[[which.max(vapply(found, nrow, 0L))]]
    if (nrow(genes) == 0L) {
        genes <- .genesNamedBy(.probeSymbols(ids, data$reading$annotation))
    }
    if (nrow(genes) > 0L) genes
}

.genesNamedBy <- function(ids) {
    ids <- as.character(ids)
    some <- ids[!is.na(ids)]
    some <- .spreadOut(some, min(.idsTried, length(some)))
    # Any other number is a version, a position or a row.
    areEntrez <- isTRUE(mean(.isDigits(some)) >= 0.5) && .areEntrezIds(ids)
    known <- .geneIds()[[if (areEntrez) "entrez" else "names"]]
    # Other spellings take ten times as long to compare.
    spelt <- .spellings(some)
    keys <- unlist(c(list(spelt$bare), spelt$parts))
    at <- match(ids, known$id)
    pairs <- list(name = at[!is.na(at)], row = which(!is.na(at)))
    if (any(keys %in% known$spellings$bare & !some %in% known$id)) {
        pairs <- .matchNames(known$id, ids, known$spellings)
    }
    at <- pairs$name
    symbol <- known$symbol[at]
    # Another symbol counts only where the gene has no row by its present one.
    kept <- which(
        !known$isFormer[at] | !symbol %in% symbol[!known$isFormer[at]]
    )
    # Names such as f2 and f9 are more often numbered features.
    kept <- kept[!grepl("^[a-z][0-9]+$", ids[pairs$row[kept]], useBytes = TRUE)]
    kept <- kept[order(known$isFormer[at[kept]])]
    kept <- kept[!duplicated(pairs$row[kept])]
    rows <- pairs$row[kept]
    asInMice <- grepl("^[A-Z][0-9]*[a-z]", ids[rows], useBytes = TRUE)
    list2DF(list(
        row = rows, symbol = symbol[kept],
        isMouse = known$isMouse[at[kept]] | asInMice
    ))
}

.areEntrezIds <- function(ids) {
    largest <- max(suppressWarnings(as.numeric(ids)), na.rm = TRUE)
    largest > .largeEntrezId && !.areRowNumbers(ids[!is.na(ids)])
}

# Every `id` that a gene's `symbol` goes by: `entrez` ids, and other `names`.
.geneIds <- function() {
    if (is.null(.catalogueCache$ids)) {
        table <- list2DF(lapply(.readExtdata("marker-ids.tsv"), as.character))
        # A gene that was just added to the catalogue has only its symbol.
        symbols <- unique(unlist(.catalogueSources()$genes))
        table <- table[match(symbols, table$symbol), ]
        table[is.na(table)] <- ""
        table$symbol <- symbols
        .catalogueCache$ids <- list(
            lengths = stats::setNames(as.numeric(table$length), symbols),
            entrez = .idsIn(table, c("entrez", "mouseEntrez")),
            names = .idsIn(
                table, c("symbol", "ensembl", "mouseEnsembl"),
                former = c("mouseSymbol", "former")
            )
        )
    }
    .catalogueCache$ids
}

# Symbols are also listed in capitals, as for mice and as make.names() leaves
# them, so that ordinary row names match as they stand.
.idsIn <- function(table, present, former = NULL) {
    columns <- c(present, former)
    words <- .words(unlist(table[columns], use.names = FALSE))
    ids <- unlist(words)
    ids <- c(ids, toupper(ids), sub("(?<=.)(.+)", "\\L\\1", ids, perl = TRUE))
    ids <- c(ids, chartr("-", ".", ids))
    kept <- !duplicated(ids)
    line <- rep_len(rep(seq_along(words), lengths(words)), length(ids))[kept]
    column <- rep(columns, each = nrow(table))[line]
    list(
        id = ids[kept], spellings = .spellings(ids[kept]),
        symbol = rep_len(table$symbol, length(words))[line],
        isMouse = startsWith(column, "mouse"), isFormer = column %in% former
    )
}

# The symbols of an array's probes, if its annotation package is installed.
.probeSymbols <- function(probes, annotation) {
    package <- .annotationPackage(annotation)
    if (length(package) != 1L || !requireNamespace(package, quietly = TRUE)) {
        return(NULL)
    }
    # It is an error there if none of the probes is on the array.
    tryCatch(
        suppressMessages(AnnotationDbi::mapIds(
            getExportedValue(package, package), probes, "SYMBOL", "PROBEID"
        )),
        error = function(condition) NULL
    )
}

.refuseUnknownIds <- function(data,
    instead = "use {.fn cam} or {.fn camGuided}") {
    if (!is.null(data$upperBound) || .hasCpgNames(data$values)) {
        .abort(c("input", "argument"), "The data are methylation values, and the
            catalogue has only genes.", .methylationAdvice)
    }
    package <- .annotationPackage(data$reading$annotation)
    .abort(
        c("input", "argument"), "The features are no genes that the catalogue
        knows: {(.firstFew(.featureIds(data)))}.",
        if (length(package) == 1L) {
            "If they are probes, install their annotation package:
            {.code BiocManager::install(\"{package}\")}."
        },
        paste0("Name the rows, or a column of their annotation, by human or
            mouse gene symbols, Ensembl or Entrez ids. For other features, ",
            instead, ".")
    )
}

.annotationPackage <- function(annotation) sub("([.]db)?$", ".db", annotation)
