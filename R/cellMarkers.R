#' The catalogue of cell types and their markers
#'
#' Lists the genes by which [camTissue()] finds cell types and
#' [identifySources()] names sources. It has the main cell types of blood,
#' tumour, brain, retina, heart, muscle, liver, kidney, lung, gut, pancreas,
#' skin and fat; programmes, such as the interferon response; and technical
#' families, such as ribosomal genes. A type has one list for all its tissues,
#' and no gene is listed for two types of one tissue.
#'
#' @section Ids:
#' The catalogue is written in current human symbols. Your data may have those
#' or former ones, in capitals or lower case, mouse symbols, human or mouse
#' Ensembl or Entrez ids, or joined ids such as `TP53|7157`, in the row names or
#' in a column of the feature annotation. An `ExpressionSet` of probes without
#' such a column needs its annotation package to be installed. The other ids
#' come from NCBI Gene, by way of org.Hs.eg.db, and the mouse genes from HCOP,
#' by way of babelgene.
#'
#' @section How far to trust it:
#' The lists are model-labelled: a language model wrote them from common
#' knowledge, and they copy no tool's signature. They were then compared with
#' profiles of known cells, and markers that plainly failed were dropped.
#' Measured proportions played no part.
#'
#' * Checked in human sorted or single cells: T, B, NK, Monocyte and Neutrophil
#'   (Linsley et al. 2014); Plasma, Macrophage, Fibroblast and Endothelial (Lee
#'   et al. 2020); Astrocyte and Microglia (Velmeshev et al. 2019). Those data
#'   lack a few of the genes.
#' * Checked in mouse cells: the kidney's tubule types and podocytes. The
#'   markers of the distal tubule are the least specific.
#' * Checked only as far as that most markers are highest in the right one of
#'   five organs: hepatocytes, cardiomyocytes, fast muscle fibres, neurons,
#'   oligodendrocytes, and the lung's alveolar, club and ciliated cells.
#' * Not checked: every other type, among them all those peculiar to retina,
#'   gut, pancreas, skin and fat; and the programmes and technical families.
#'
#' Cytotoxic T cells have some of the NK markers, at a fifth of the level, and
#' tumour fibroblasts have those of pericytes and smooth muscle. A human marker
#' need not be one in mice.
#'
#' @section Correcting it:
#' For one analysis, edit the rows of a tissue and give them to [camGuided()].
#' The catalogue itself is the plain table
#' `system.file("extdata", "markers.tsv", package = "conemix")`. Its last column
#' has weaker markers, which help to name a source and measure nothing. A gene
#' that is added to the table matches by its symbol at once, and by its other
#' ids once `scripts/marker-ids.R` has been run. The signal per cell that
#' [camTissue()] uses was fitted to the lists as they are, and must be refitted
#' if they change.
#'
#' @param tissue String, a tissue whose cell types to list; `"PBMC"`, `"tumor"`,
#'   `"colon"` and the like are understood. `NULL` gives the whole catalogue.
#'
#' @return A data frame with a row per marker and tissue, each source's most
#'   trusted markers first:
#'   * `source`, and the marker's symbol, `feature`.
#'   * `kind`: `"cell type"`, `"programme"` or `"technical"`.
#'   * `lineage`: `"immune"`, `"stromal"`, `"parenchymal"` or `NA`.
#'   * `tissue`: `"any"` for programmes and technical families.
#'
#' @examples
#' blood <- cellMarkers("blood")
#' split(blood$feature, blood$source)
#' unique(subset(cellMarkers(), kind == "programme")$source)
#' @export
cellMarkers <- function(tissue = NULL, detail = 1) {
    sources <- .catalogueSources()
    sources <- sources[sources$detail <= .checkCount(detail, "detail", max = 3L), ]
    line <- rep(seq_len(nrow(sources)), lengths(sources$tissues))
    tissues <- unlist(sources$tissues)
    wanted <- tissues %in% if (is.null(tissue)) tissues else .checkTissue(tissue)
    features <- sources$markers[line[wanted]]
    rows <- sources[rep(line[wanted], lengths(features)), ]
    data.frame(
        source = rows$source, feature = unlist(features),
        rows[c("kind", "lineage")], tissue = rep(tissues[wanted], lengths(features)),
        rows[c("parent", "detail")],
        row.names = NULL
    )
}
