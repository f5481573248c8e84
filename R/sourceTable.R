# So many of its best markers are looked up among well-known genes.
.suspectNamed <- 10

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
#' noise (for a cone only); or does not recur in halves of the features.
#' Feature names play no part in this.
#'
#' A suspect gets a share of 0 in [mixingProportions()], so that it takes
#' nothing from the others, but keeps its profile and its
#' [relativeAbundance()]. The exception is a suspect in a designed mixture or a
#' guided fit that many features have a part of: a design may well put a real
#' source into one sample or one batch.
#'
#' A source above suspicion need not be a cell type. Programmes such as the
#' interferon response make equally good ones, so read the markers.
#'
#' @inheritParams mixingProportions
#' @param n Integer, the number of markers to list.
#'
#' @return A data frame with a row per `source`:
#'   * `meanShare`: its mean share over the samples.
#'   * `size`: the number of features that make up its corner or bundle.
#'   * `coherence`: their median correlation with it, across the samples.
#'   * `recurrence`: the share of the halves of the features in which it was
#'     found again; `NA` without stability analysis.
#'   * `markers`: its best markers, separated by commas.
#'   * `resembles`: the family of genes, such as `"sex"` or `"ribosomal"`, to
#'     which many of its markers belong by their names, or `NA`.
#'   * `suspect`: `NA`, or the reason to doubt that it is a real component.
#'
#' @seealso [plotSources()], [identifySources()]
#' @examples
#' sourceTable(cam(simulateMixtures("expression")$X, k = 2:4), n = 2)
#' @export
sourceTable <- function(fit, k = nSources(fit), n = 6) {
    n <- .checkCount(n, "n")
    model <- .model(fit, k, sources = FALSE)
    markers <- markerFeatures(fit, k, max(n, .suspectNamed))
    data.frame(
        source = colnames(model$mixing), meanShare = .meanShares(model),
        size = if (is.null(model$members)) NA else lengths(model$members),
        coherence = model$coherence %||% NA_real_,
        recurrence = model$recurrence %||% NA_real_,
        markers = vapply(markers, function(own) {
            paste(utils::head(own, n), collapse = ", ")
        }, character(1)),
        resembles = vapply(markers, .geneFamily, character(1)),
        suspect = .suspectsOf(model, .fitData(fit)), row.names = NULL
    )
}

# The family to which a third of the best markers belong, by their names.
.geneFamily <- function(markers) {
    markers <- toupper(utils::head(markers, .suspectNamed))
    patterns <- c(
        sex = paste0("^(", paste(toupper(.sexGenes), collapse = "|"), ")$"),
        globin = "^HB[ABDGMQZ]([0-9]|-|$)", mitochondrial = "^MT-",
        ribosomal = "^RP[LS]P?[0-9]+[ALXY]?$",
        histone = "^(HIST[1-4]H|H[1-4][ABC])",
        immunoglobulin = "^IG[HKL]([VDJC][0-9]|[ACDGM][0-9]?$)"
    )
    hits <- vapply(patterns, function(p) sum(grepl(p, markers)), integer(1))
    if (3L * max(hits) >= max(length(markers), 1L)) {
        names(patterns)[[which.max(hits)]]
    } else {
        NA_character_
    }
}
