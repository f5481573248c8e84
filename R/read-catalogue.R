# The catalogue of markers in inst/extdata, and which rows of the data are its
# genes.

.tissueSynonyms <- c(
    pbmc = "blood", "whole blood" = "blood", tumor = "tumour",
    cancer = "tumour", cortex = "brain", colon = "gut", intestine = "gut",
    ileum = "gut", adipose = "fat", islet = "pancreas",
    "skeletal muscle" = "muscle"
)
# A fifth of Entrez ids are above this, and what a subset leaves of row numbers
# is not.
.largeEntrezId <- 1e5
# More rows than genes are given up if this many of them name none.
.rowsTried <- 50000L

# The tables are read once, when first needed.
.catalogueCache <- new.env(parent = emptyenv())

# A row per source: its `kind` and `lineage`, and the lists of its `tissues`,
# its `markers`, and all the `genes` by which it may be recognised. Those take
# in weaker markers, which are not specific enough to measure it by.
.catalogueSources <- function() {
    if (is.null(.catalogueCache$sources)) {
        lines <- .readExtdata("markers.tsv")
        lines$lineage[!nzchar(lines$lineage)] <- NA
        lines$tissues <- .words(sub("^$", "any", lines$tissues))
        lines$genes <- .words(paste(lines$markers, lines$weakerMarkers))
        lines$markers <- .words(lines$markers)
        .catalogueCache$sources <- lines
    }
    .catalogueCache$sources
}

# A row per marker and tissue, each source's most trusted markers first. One
# tissue has only its cell types; programmes and technical families have the
# tissue "any".
.catalogue <- function(tissue = NULL) {
    markers <- .catalogueCache$markers %||% .catalogueRows(.catalogueSources())
    if (is.null(tissue)) {
        return(markers)
    }
    markers <- markers[markers$tissue == .checkTissue(tissue), ]
    `rownames<-`(markers, NULL)
}

.catalogueRows <- function(sources) {
    line <- rep(seq_len(nrow(sources)), lengths(sources$tissues))
    features <- sources$markers[line]
    line <- rep(line, lengths(features))
    .catalogueCache$markers <- data.frame(
        source = sources$source[line], feature = unlist(features),
        kind = sources$kind[line], lineage = sources$lineage[line],
        tissue = rep(unlist(sources$tissues), lengths(features))
    )
}

.readExtdata <- function(file) {
    path <- system.file("extdata", file, package = "conemix", mustWork = TRUE)
    utils::read.delim(path, colClasses = "character", na.strings = character())
}

.words <- function(text) strsplit(trimws(text), " +")

# The catalogue's spelling of `tissue`.
.checkTissue <- function(tissue) {
    tissues <- setdiff(.catalogue()$tissue, "any")
    known <- c(stats::setNames(nm = tissues), .tissueSynonyms)
    found <- if (is.character(tissue) && length(tissue) == 1L) {
        spelt <- tolower(trimws(tissue))
        stats::na.omit(known[c(spelt, sub("s$", "", spelt))])
    }
    if (length(found) == 0L) {
        .abort(
            "argument", "{.arg tissue} must be one of {toString(tissues)}, not
            {(.describe(tissue))}.", "{.code camTissue(x, \"other\")} gives the
            immune and stromal cells of any solid tissue. Or give its markers to
            {.fn camGuided}, or search blind with {.fn cam}."
        )
    }
    found[[1L]]
}

# For each row of the data, the catalogue's symbol for it, or NA. Of the row
# names and the container's other ids, those that name most genes are used.
.catalogueGenes <- function(data) {
    ids <- rownames(data$values) %||% character(nrow(data$values))
    found <- lapply(c(list(ids), as.list(data$aliases)), .genesNamedBy)
    nGenes <- vapply(found, function(genes) sum(!is.na(genes)), integer(1))
    symbols <- if (all(nGenes == 0)) .probeSymbols(ids, data$reading$annotation)
    if (is.null(symbols)) found[[which.max(nGenes)]] else .genesNamedBy(symbols)
}

.genesNamedBy <- function(ids) {
    if (length(ids) > .rowsTried &&
        all(is.na(.genesNamedBy(.spreadOut(ids, .rowsTried))))) {
        return(rep(NA_character_, length(ids)))
    }
    ids <- as.character(ids)
    known <- .catalogueCache$ids %||% .readGeneIds()
    some <- stats::na.omit(.spreadOut(ids, 200L))
    mostAre <- function(pattern) {
        isTRUE(mean(grepl(pattern, some, useBytes = TRUE)) >= 0.5)
    }
    areNumbers <- mostAre("^[0-9]+$")
    at <- match(ids, known$id)
    if (!areNumbers && mostAre("[|_.:;,( ]")) {
        for (part in .partsOfIds(ids)) {
            open <- is.na(at) | known$isNumber[at]
            at[open] <- match(part[open], known$id)
        }
    }
    # Otherwise a number is a version, a position or a row.
    if (!areNumbers || !.areEntrezIds(ids)) at[which(known$isNumber[at])] <- NA
    genes <- known$gene[at]
    # Another symbol counts only where the gene has no row by its present one.
    isFormer <- known$isFormer[at]
    genes[which(isFormer & genes %in% genes[which(!isFormer)])] <- NA
    genes
}

.areEntrezIds <- function(ids) {
    largest <- max(suppressWarnings(as.numeric(ids)), na.rm = TRUE)
    largest > .largeEntrezId && !.areRowNumbers(ids)
}

# What may name the gene in ENSG00000141510.17, TP53|7157 or 1939_at (TP53).
.partsOfIds <- function(ids) {
    part <- function(pattern) {
        sub(pattern, "\\1", ids, perl = TRUE, useBytes = TRUE)
    }
    list(
        part("^.*?(ENS[A-Z]*G[0-9]{11}).*$"), part("^([^|_:;,( ]+).*$"),
        part("^(.+)[.][0-9]+[.]?$"), part("^.*[|_:;,( ]([^)]+)[)]?$")
    )
}

# Every `id` that a catalogue `gene` goes by. Symbols are listed in capitals, in
# lower case, as for mice and as make.names() leaves them, so that no row name
# need be changed.
.readGeneIds <- function() {
    table <- .readExtdata("marker-ids.tsv")
    listed <- function(...) {
        ids <- .words(unlist(table[c(...)], use.names = FALSE))
        genes <- rep_len(table$symbol, length(ids))
        data.frame(id = unlist(ids), gene = rep(genes, lengths(ids)))
    }
    respelt <- function(rows) {
        upper <- toupper(rows$id)
        mouse <- paste0(substr(upper, 1L, 1L), tolower(substring(upper, 2L)))
        mouse <- sub("^Mt-(.)", "mt-\\U\\1", mouse, perl = TRUE)
        # Names such as f2 and f9 are more often numbered features.
        lower <- ifelse(grepl("^.[0-9]+$", upper), upper, tolower(upper))
        ids <- c(rows$id, upper, mouse, lower)
        data.frame(id = c(ids, chartr("-", ".", ids)), gene = rows$gene)
    }
    symbols <- unique(unlist(.catalogueSources()$genes))
    accessions <- listed("entrez", "ensembl", "mouseEntrez", "mouseEnsembl")
    present <- rbind(respelt(list(id = symbols, gene = symbols)), accessions)
    ids <- rbind(present, respelt(listed("mouseSymbol", "former")))
    ids$isFormer <- seq_len(nrow(ids)) > nrow(present)
    ids$isNumber <- .isDigits(ids$id)
    .catalogueCache$ids <- ids[!duplicated(ids$id) & ids$gene %in% symbols, ]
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
