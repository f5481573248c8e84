# The catalogue of markers in inst/extdata.

.tissueSynonyms <- c(
    pbmc = "blood", "whole blood" = "blood", tumor = "tumour",
    cancer = "tumour", cortex = "brain", colon = "gut", intestine = "gut",
    ileum = "gut", adipose = "fat", islet = "pancreas",
    "skeletal muscle" = "muscle"
)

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

.markersOf <- function(source) {
    unique(.catalogue()$feature[.catalogue()$source %in% source])
}
