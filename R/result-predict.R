#' Proportions of new samples
#'
#' Estimates the shares of a fit's sources in samples that it has not seen,
#' without changing the sources. The new samples must be measured and processed
#' like the old; their depth does not matter.
#'
#' Features are matched by name, and a notice gives the overlap. New samples are
#' treated as the fit's own were: by its known markers, or else as in
#' [camGuided()] with `sources`. The shares follow any calibration.
#'
#' `newdata` is read as the fit's data were: from the assay of the same name,
#' and with the same logarithm, image shape, mask and baseline. An option that
#' you give wins, and values that are plainly linear are left as they are.
#'
#' @inheritParams mixingProportions
#' @param object A [CamResult-class].
#' @param newdata New samples, in any of the containers in [conemix-input], or
#'   one as a named vector. If left out, the fitted proportions are returned.
#' @param assay String or integer, the assay to use if `newdata` has several.
#' @param ... Options that describe `newdata`, such as `logBase`.
#'
#' @return A matrix of new samples by sources, whose rows sum to 1. An empty
#'   sample gets `NA`.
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
    old <- .fitData(object)
    data <- .readLike(newdata, old, if (!missing(assay)) assay, ...)
    pairs <- .pairWithFit(data, old)
    model <- .model(object, k)
    .checkSameScale(
        .readRows(data$values, .someRows(pairs$other)),
        model$sources[.someRows(pairs$own), , drop = FALSE],
        data$reading, "newdata"
    )
    shares <- .sharesOf(model, .mixingOfNew(object, k, data, pairs), content)
    lost <- is.na(shares[, 1L]) & !data$empty
    if (any(lost)) {
        .inform("missing", "{sum(lost)} sample{?s} get{?s/} NA, for lack of a
            source's markers or of any source that has a share:
            {(.firstFew(.sampleIds(data)[lost]))}.")
    }
    shares
}

# The features that the new `data` share with the `old`, as in .matchFeatures().
.pairWithFit <- function(data, old) {
    ids <- .featureIds(old)
    # A table of all the pixels has the ones outside the fit's mask too.
    isFrame <- !is.null(old$image) && nrow(data$values) == prod(old$image$dim)
    named <- !is.null(rownames(data$values)) || !is.null(data$image) || isFrame
    pairs <- .matchFeatures(
        ids, data$values, "newdata", if (named) .featureIds(data)
    )
    if (identical(rownames(data$values), ids)) {
        .inform("overlap", "All {length(pairs$own)} features (100%) were found
            in {.arg newdata}.")
    }
    pairs
}
