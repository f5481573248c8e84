# The catalogue in inst/extdata: its sources and markers, and its tissues.

# The tables are read once, when first needed.
.catalogueCache <- new.env(parent = emptyenv())

# A row per source, each subtype below its parent:
#   kind, lineage   as in cellMarkers()
#   parent, detail  the type that it is a part of, and the level that shows it
#   usual           its percentage among its siblings in human blood, or NA
#   tissues         a list of those that have it
#   markers, genes  lists of its markers, and of all genes that can name it
.catalogueSources <- function() {
    if (is.null(.catalogueCache$sources)) {
        lines <- .readExtdata("markers.tsv")
        lines$tissues <- .words(sub("^$", "any", .blankIfNA(lines$tissues)))
        lines$genes <- .words(
            paste(lines$markers, .blankIfNA(lines$weakerMarkers))
        )
        lines$markers <- .words(lines$markers)
        .catalogueCache$sources <- lines
    }
    .catalogueCache$sources
}

# A row per tissue:
#   form      how its shares are scaled: "blood", "organ", "tumour" or "other"
#   judgedBy  a list of the types by which it is recognised
#   share     the share of the RNA that those types hold at the least
#   division  the level of cell division that it can reach without a cancer
.catalogueTissues <- function() {
    if (is.null(.catalogueCache$tissues)) {
        lines <- .readExtdata("tissues.tsv")
        lists <- c("judgedBy", "synonyms")
        lines[lists] <- lapply(lapply(lines[lists], .blankIfNA), strsplit, ", ")
        .catalogueCache$tissues <- `rownames<-`(lines, lines$tissue)
    }
    .catalogueCache$tissues
}

.readExtdata <- function(file) {
    path <- system.file("extdata", file, package = "conemix", mustWork = TRUE)
    utils::read.delim(path, na.strings = "")
}

.blankIfNA <- function(text) replace(as.character(text), is.na(text), "")

.words <- function(text) strsplit(trimws(text), " +")

.markersOf <- function(source) {
    sources <- .catalogueSources()
    unique(unlist(sources$markers[sources$source %in% source]))
}

# The catalogue's spelling of `tissue`.
.checkTissue <- function(tissue) {
    tissues <- .catalogueTissues()
    known <- c(tissues$tissue, rep(tissues$tissue, lengths(tissues$synonyms)))
    found <- if (is.character(tissue) && length(tissue) == 1L) {
        spelt <- tolower(trimws(tissue))
        spellings <- c(tissues$tissue, unlist(tissues$synonyms))
        stats::na.omit(known[match(c(spelt, sub("s$", "", spelt)), spellings)])
    }
    if (length(found) == 0L) {
        .abort(
            "argument", "{.arg tissue} must be one of
            {toString(tissues$tissue)}, not {(.describe(tissue))}.",
            "{.code camTissue(x, \"other\")} gives the immune and stromal cells
            of any solid tissue, and its argument {.arg markers} adds types."
        )
    }
    found[[1L]]
}

# The catalogue's lines for the nucleated cells of a tissue. Platelets and red
# cells have no lineage, and are not counted.
.typesOf <- function(tissue) {
    sources <- .catalogueSources()
    inside <- vapply(sources$tissues, function(own) tissue %in% own, NA)
    sources[inside & !is.na(sources$lineage), ]
}
