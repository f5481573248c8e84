#' Proportions of new samples
#'
#' Estimates the shares of a fit's sources in samples that it has not seen,
#' without changing the sources. The new samples must be measured and processed
#' like the old; their depth does not matter.
#'
#' Features are matched by name, and a notice gives the overlap. Each sample is
#' fitted by non-negative least squares, with more weight on features that are
#' specific to a source and less on bright ones, whose noise is larger.
#'
#' @inheritParams mixingProportions
#' @param object A [CamResult-class].
#' @param newdata New samples, in any of the containers in [conemix-input], or
#'   one as a named vector. If left out, the fitted proportions are returned.
#' @param assay String or integer, the assay to use if `newdata` has several.
#' @param ... Options that describe `newdata`, such as `logBase`.
#'
#' @return A matrix of new samples by sources, whose rows sum to 1.
#' @examples
#' x <- simulateMixtures("expression")$X
#' fit <- cam(x[, 1:9], k = 3)
#' predict(fit, x[, 10:12])
#' @importFrom stats predict
#' @export
predict.CamResult <- function(object, newdata, k = nSources(object),
    content = NULL, assay = 1, ...) {
    .checkDots(list(...), .inputOptions, predict.CamResult)
    own <- mixingProportions(object, k, content)
    if (missing(newdata)) {
        return(own)
    }
    data <- .readMixtures(newdata, assay, ...,
        name = "newdata", minSamples = 1L, emptyOk = TRUE
    )
    named <- !is.null(rownames(data$values)) || !is.null(data$image)
    pairs <- .matchFeatures(
        .featureIds(.fitData(object)), data$values, "newdata",
        if (named) .featureIds(data)
    )
    if (identical(rownames(data$values), .featureIds(.fitData(object)))) {
        .inform("overlap", "All {length(pairs$own)} features (100%) were found
            in {.arg newdata}.")
    }
    sources <- sourceMatrix(object, k)[pairs$own, , drop = FALSE]
    .asShares(.mixingFromSources(data, pairs$other, sources), content)
}
