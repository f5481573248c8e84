# The values of the column `resembles`, by their names in the catalogue.
.geneFamilies <- c(
    Sex = "sex", Erythrocyte = "globin", Mitochondrial = "mitochondrial",
    Ribosomal = "ribosomal", Histone = "histone",
    Immunoglobulin = "immunoglobulin"
)

#' The evidence for each source
#'
#' A blind search finds whatever moves features together: cell types, but also
#' sex, RNA quality or one odd sample. This table helps to tell them apart.
#'
#' @section Suspects:
#' A source is suspect if it rests on one sample; is two-valued and has few
#' markers, like sex; follows the samples' depth, or their batch (that given to
#' [cam()], or else a `colData` column of that name); is a broad gradient with
#' no markers of its own (judged for bundles only); does not stand out from the
#' noise (for a cone only); or does not recur. A source needs a
#' `recurrence` of one half; a bundle needs less, in proportion, with
#' under 45 samples. Real cell types can fail that, above all those with few
#' markers. Feature names play no part in this.
#'
#' A suspect gets a share of 0 in [mixingProportions()], so that it takes
#' nothing from the others, but keeps its profile and its
#' [relativeAbundance()]. The exception is a suspect in a designed mixture or a
#' guided fit that many features have a part of: a design may well put a real
#' source into one sample or one batch.
#'
#' @section Names:
#' A source above suspicion need not be a cell type. If the features are genes,
#' its `name` and `kind` come from the catalogue, as in [identifySources()]; a
#' reference's types are never called programmes or technical. A
#' source that you called after a cell type of [cellMarkers()] is taken to be
#' one. In a blind fit of a cohort, a programme or a technical source gets a
#' share of 0 too. Names play no part in the search.
#'
#' @inheritParams mixingProportions
#' @param n Integer, the number of markers to list.
#'
#' @return A data frame with a row per `source`:
#'   * `meanShare`: its mean share over the samples. It is `NA` in a blind fit
#'     of a cohort, whose shares are not those of cells, until it is calibrated.
#'   * `size`: the number of features that make up its corner or bundle.
#'   * `coherence`: their median correlation with it, across the samples.
#'   * `recurrence`: for a bundle, the share of its 20 best markers that two
#'     separate halves of the samples both choose; for a cone, the share of the
#'     halves of the features in which it was found again. It is `NA` for a cone
#'     of a given k or of shallow counts, and for sources that were not sought.
#'   * `markers`: its best markers, separated by commas.
#'   * `resembles`: `"sex"`, `"globin"`, `"mitochondrial"`, `"ribosomal"`,
#'     `"histone"` or `"immunoglobulin"` if its name points to that family of
#'     genes, else `NA`.
#'   * `suspect`: `NA`, or the reason to doubt that it is a real component.
#'   * `name`: its name in the catalogue, two names that tie, or `NA`.
#'   * `kind`: `"cell type"`, `"programme"`, `"technical"` or `NA`.
#'   * `lineage`: `"immune"`, `"stromal"`, `"parenchymal"` or `NA`.
#'
#' @seealso [plotSources()], [identifySources()]
#' @examples
#' sourceTable(cam(simulateMixtures("expression")$X, k = 2:4), n = 2)
#' @export
sourceTable <- function(fit, k = nSources(fit), n = 6) {
    n <- .checkCount(n, "n")
    model <- .model(fit, k, sources = FALSE)
    table <- model$table
    size <- lengths(table$members)
    ids <- .featureIds(.fitData(fit))
    data.frame(
        source = colnames(model$mixing), meanShare = .shownShares(fit, model),
        size = if (any(size > 0L)) size else NA,
        table[c("coherence", "recurrence")],
        markers = vapply(.topMarkers(.markerScores(fit, k), n), function(rows) {
            toString(ids[rows])
        }, character(1)),
        resembles = unname(.geneFamilies[table$name]),
        table[c("suspect", "name", "kind", "lineage")],
        row.names = NULL
    )
}
