#' The catalogue of cell types and their markers
#'
#' Lists the genes by which [camTissue()] finds cell types and
#' [identifySources()] names sources. It has the cell types of blood, tumours
#' and 23 organs, with subtypes; programmes, such as the interferon response;
#' and technical families, such as ribosomal genes. A type has one list for all
#' its tissues, and a subtype's list only tells it from its siblings.
#'
#' @section Ids:
#' The catalogue is written in current human symbols. Your data may have those
#' or former ones, in capitals or lower case, mouse symbols, human or mouse
#' Ensembl or Entrez ids, or joined ids such as `TP53|7157`, in the row names or
#' in a column of the feature annotation. An `ExpressionSet` of probes without
#' such a column needs its annotation package to be installed. The other ids
#' come from NCBI Gene, by way of org.Hs.eg.db, the mouse genes from HCOP, by
#' way of babelgene, and the genes' lengths from UCSC, by way of
#' geneLenDataBase.
#'
#' @section How far to trust it:
#' The lists are model-labelled: a language model wrote them from common
#' knowledge, and they copy no tool's signature. They were then compared with
#' the sorted cells and healthy organs that [camTissue()] credits, and markers
#' that plainly failed were dropped.
#'
#' * Compared with human sorted or single cells: the immune and stromal types,
#'   and most types of brain, heart, kidney, lung and pancreas.
#' * Compared only with whole organs: the other organs' own types.
#' * Not checked: the types of retina and breast, the programmes and the
#'   technical families.
#'
#' Cytotoxic T cells have some of the NK markers, at a fifth of the level, and
#' tumour fibroblasts have those of pericytes and smooth muscle. A human marker
#' need not be one in mice.
#'
#' @section Correcting it:
#' For one analysis, edit the rows of a tissue and give them to [camTissue()] as
#' `markers`. The catalogue itself is the plain table
#' `system.file("extdata", "markers.tsv", package = "conemix")`. Its last column
#' has weaker markers, which help to name a source and measure nothing.
#'
#' @param tissue String, a tissue whose cell types to list; `"PBMC"`, `"tumor"`,
#'   `"colon"` and the like are understood. `NULL` gives the whole catalogue.
#' @param detail Integer from 1 to 3, the finest subtypes to list, as in
#'   [camTissue()]. Their parents are listed too.
#'
#' @return A data frame with a row per marker and tissue, each source's most
#'   trusted markers first:
#'   * `source`, and the marker's symbol, `feature`.
#'   * `kind`: `"cell type"`, `"programme"` or `"technical"`.
#'   * `lineage`: `"immune"`, `"stromal"`, `"parenchymal"` or `NA`.
#'   * `tissue`: `"any"` for programmes and technical families.
#'   * `parent`: the type that a subtype is a part of, or `NA`.
#'   * `detail`: the first level at which [camTissue()] shows the type.
#'
#' @examples
#' blood <- cellMarkers("blood")
#' split(blood$feature, blood$source)
#' unique(cellMarkers("blood", detail = 3)[c("source", "parent")])
#' unique(cellMarkers()$tissue)
#' @export
cellMarkers <- function(tissue = NULL, detail = 1) {
    sources <- .catalogueSources()
    detail <- .checkCount(detail, "detail", max = 3L)
    sources <- sources[sources$detail <= detail, ]
    line <- rep(seq_len(nrow(sources)), lengths(sources$tissues))
    tissues <- unlist(sources$tissues)
    wanted <- if (is.null(tissue)) TRUE else tissues == .checkTissue(tissue)
    features <- sources$markers[line[wanted]]
    rows <- sources[rep(line[wanted], lengths(features)), ]
    data.frame(
        source = rows$source, feature = unlist(features),
        rows[c("kind", "lineage")],
        tissue = rep(tissues[wanted], lengths(features)),
        rows[c("parent", "detail")],
        row.names = NULL
    )
}
