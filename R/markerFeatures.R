#' Features that are specific to one source
#'
#' `markerFeatures()` lists the best markers of each source, and `markerTable()`
#' gives the statistics of every feature.
#'
#' A dim feature can have any fold change by chance, so features are ranked by a
#' `score`: the fold change after two standard errors are taken off the leading
#' source and added to each of the others. Standard errors come from the
#' feature's residuals, moderated by those of features as bright as it. Neither
#' they nor the bootstrap include the uncertainty of A.
#'
#' In methylation data with three or more sources, a site also marks the one
#' source in which it is unmethylated. Its statistics are then those of one
#' minus its beta values.
#'
#' In a cohort, S is too uncertain for that. The markers of a bundle are its
#' members, and their `score` says how many times better each marks it than the
#' features around it. After [camTissue()], a cell type's listed markers score
#' from 2 down to 1, in order. Other features follow, with scores below 1.
#'
#' @inheritParams mixingProportions
#' @param n Integer, the most markers to return per source; `Inf` for all.
#' @param minScore Number, the least `score` of a marker. With 2, a marker is
#'   surely twice as high in its source as in any other.
#' @param nBoot Integer, the number of bootstrap samples; 0 to skip them.
#' @param level Number, the confidence level of the lower bound.
#'
#' @return `markerFeatures()` returns a named list with a character vector per
#'   source, the most specific first. Unnamed features go by their row number,
#'   and pixels by their index in the frame.
#'
#'   `markerTable()` returns a data frame with a row for every feature:
#'   * `feature`, and the `source` in which it is highest (`NA` if in none).
#'   * `dominance`: that source's share of the feature's sum over the sources.
#'   * `foldChange`: its ratio to the highest other source; `Inf` if those are
#'     all zero.
#'   * `foldChangeLower`: a lower bound on that ratio, from a parametric
#'     bootstrap that refits the feature with fresh noise.
#'   * `score`: see the details.
#'
#' @seealso [identifySources()], [plotMarkers()]
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' markerFeatures(fit, n = 3)
#' lengths(markerFeatures(fit, n = Inf, minScore = 5))
#' head(markerTable(fit))
#' @export
markerFeatures <- function(fit, k = nSources(fit),
    n = if (minScore > 0) Inf else 100, minScore = 0) {
    minScore <- .checkNumber(minScore, "minScore", 0)
    if (!identical(n, Inf)) n <- .checkCount(n, "n")
    rows <- .topMarkers(.markerScores(fit, k), n, minScore)
    ids <- .featureIds(.fitData(fit))
    lapply(rows, function(own) ids[own])
}

#' @rdname markerFeatures
#' @export
markerTable <- function(fit, k = nSources(fit), nBoot = 100, level = 0.95) {
    nBoot <- .checkCount(nBoot, "nBoot", 0L, .limits$repeats)
    level <- .checkNumber(level, "level", 0.5, 1)
    markers <- .markerScores(fit, k)
    lower <- NA_real_
    if (nBoot > 0L) lower <- .bootstrapFold(fit, k, markers, nBoot, level)
    data.frame(
        feature = .featureIds(.fitData(fit)),
        markers[c("source", "dominance", "foldChange")],
        foldChangeLower = lower, score = markers$score
    )
}

# Only noise within the span of A moves the estimates, so the draws are made in
# its coordinates, and cost nothing per sample.
.bootstrapFold <- function(fit, k, markers, nBoot, level) {
    model <- .model(fit, k)
    mixing <- .scaledModel(.fitData(fit), model)$mixing
    basis <- crossprod(svd(mixing)$u, mixing)
    sources <- .fromTheTop(model$sources, markers$turned, .fitData(fit))
    lower <- ifelse(is.na(markers$source), NA_real_, 0)
    judged <- which(!is.na(markers$source) & is.finite(markers$noise))
    rank <- max(1L, ceiling(round((1 - level) * nBoot, 6L)))
    rowsPerChunk <- max(1L, 2^17 %/% nBoot)
    for (rows in split(judged, seq_along(judged) %/% rowsPerChunk)) {
        draws <- rep(rows, each = nBoot)
        noisy <- tcrossprod(sources[draws, , drop = FALSE], basis)
        noisy <- noisy + markers$noise[draws] * stats::rnorm(length(noisy))
        folds <- .foldChange(
            .cppProject(noisy, basis, 1L)$coefficients,
            as.integer(markers$source)[draws]
        )
        lower[rows] <- matrix(folds[order(draws, folds)], nBoot)[rank, ]
    }
    lower
}
