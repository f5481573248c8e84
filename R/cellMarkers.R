#' The catalogue of cell types and their markers
#'
#' Lists the genes by which `camTissue()` finds cell types and
#' [identifySources()] names sources: the main cell types of 13 tissues, common
#' programmes such as the interferon response, and technical families such as
#' ribosomal genes.
#'
#' @export
#' @param tissue String.
#' @return A data frame.
cellMarkers <- function(tissue = NULL) {
    .catalogue(tissue)
}
