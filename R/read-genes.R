# Which rows of the data are genes of the catalogue. Its ids for a gene are then
# further names of those rows, for every step that looks for a feature.

# A fifth of Entrez ids are above this, and what a subset leaves of row numbers
# is not.
.largeEntrezId <- 1e5
# Ids are given up if none is a gene as it stands, and if this many of them name
# none in any spelling. About one gene in ten is in the catalogue.
.idsTried <- 300L

# A table of the `row` and the `symbol` of those genes, or NULL. Of the row
# names and the container's other ids, those that name most genes are used.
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
    known <- .geneIds()
    some <- .spreadOut(ids[!is.na(ids)], min(.idsTried, sum(!is.na(ids))))
    isNumber <- .isDigits(some)
    # Any other number is a version, a position or a row.
    areEntrez <- isTRUE(mean(isNumber) >= 0.5) && .areEntrezIds(ids)
    known <- known[[if (areEntrez) "entrez" else "names"]]
    match <- function(ids) .matchNames(known$id, ids, known$spellings)
    hopeless <- length(some) == 0L || length(some) < length(ids) &&
        !any(.spreadOut(ids, .mostRows) %in% known$id) &&
        length(match(some)$row) == 0L
    pairs <- if (!hopeless) match(ids)
    at <- as.integer(pairs$name)
    symbol <- known$symbol[at]
    # Another symbol counts only where the gene has no row by its present one.
    kept <- which(!known$isFormer[at] | !symbol %in% symbol[!known$isFormer[at]])
    # Names such as f2 and f9 are more often numbered features.
    kept <- kept[!grepl("^[a-z][0-9]+$", ids[pairs$row[kept]], useBytes = TRUE)]
    kept <- kept[!duplicated(pairs$row[kept])]
    list2DF(list(row = as.integer(pairs$row[kept]), symbol = symbol[kept]))
}

.areEntrezIds <- function(ids) {
    largest <- max(suppressWarnings(as.numeric(ids)), na.rm = TRUE)
    largest > .largeEntrezId && !.areRowNumbers(ids[!is.na(ids)])
}

# Every `id` that a gene's `symbol` goes by: the `entrez` ids, and other `names`.
.geneIds <- function() {
    if (is.null(.catalogueCache$ids)) {
        table <- .readExtdata("marker-ids.tsv")
        # A gene that was just added to the catalogue has only its symbol.
        symbols <- unique(unlist(.catalogueSources()$genes))
        table <- table[match(symbols, table$symbol), ]
        table[is.na(table)] <- ""
        table$symbol <- symbols
        .catalogueCache$ids <- list(
            entrez = .idsIn(table, c("entrez", "mouseEntrez")),
            names = .idsIn(
                table, c("symbol", "ensembl", "mouseEnsembl"),
                former = c("mouseSymbol", "former")
            )
        )
    }
    .catalogueCache$ids
}

.idsIn <- function(table, present, former = NULL) {
    words <- .words(unlist(table[c(present, former)], use.names = FALSE))
    line <- rep(seq_along(words), lengths(words))
    ids <- unlist(words)
    list(
        id = ids, spellings = .spellings(ids),
        symbol = rep_len(table$symbol, length(words))[line],
        isFormer = line > nrow(table) * length(present)
    )
}

# The symbols of an array's probes, if its annotation package is installed.
.probeSymbols <- function(probes, annotation) {
    package <- sub("([.]db)?$", ".db", annotation)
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
