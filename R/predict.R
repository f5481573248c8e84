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

# The amounts of a fit's sources in `new` data, found the way that the fit found
# its own, so that a calibration carries over. `pairs` is from .matchFeatures().
.mixingOfNew <- function(fit, k, new, pairs) {
    model <- .model(fit, k)
    control <- .fitControl(fit)
    prior <- if (is.null(control$reestimation)) control$prior
    rowInNew <- function(rows) {
        found <- pairs$other[match(rows, pairs$own)]
        replace(found, found %in% new$excluded, NA)
    }
    if (!is.null(prior$rows)) {
        rows <- rowInNew(prior$rows)
        shared <- !is.na(rows)
        return(.fitReference(
            new, rows[shared], prior$sources[shared, , drop = FALSE],
            prior$precision[shared]
        )$blend)
    }
    found <- lapply(model$members, rowInNew)
    if (.lacksRecipes(model, control)) {
        model$recipes <- .memberRecipes(.fitData(fit), model)
    }
    if (!is.null(model$recipes) &&
        !any(vapply(found, function(rows) all(is.na(rows)), NA))) {
        return(.mixingFromMembers(model, new, found))
    }
    own <- setdiff(pairs$own, .fitData(fit)$excluded)
    own <- own[!is.na(rowInNew(own))]
    sources <- sourceMatrix(fit, k)[own, , drop = FALSE]
    .mixingFromSources(new, rowInNew(own), sources)
}

# Each source is the weighted mean of its members, which are the rows `found` in
# the new data, relative to their levels in the old.
.mixingFromMembers <- function(model, new, found) {
    amounts <- Map(function(rows, recipe) {
        used <- !is.na(rows) & recipe$level > 0
        relative <- .readRows(new$values, rows[used]) / recipe$level[used]
        weights <- recipe$weights[used] * !is.na(relative)
        colSums(weights * relative, na.rm = TRUE) / colSums(weights)
    }, found, model$recipes)
    mixing <- do.call(cbind, amounts)
    dimnames(mixing) <- list(colnames(new$values), colnames(model$mixing))
    replace(mixing, new$empty | is.na(rowSums(mixing)), NA)
}
