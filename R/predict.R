#' Proportions of new samples
#'
#' Estimates the shares of a fit's sources in samples that it has not seen,
#' without changing the sources. The new samples must be measured and processed
#' like the old; their depth does not matter.
#'
#' Features are matched by name, and a notice gives the overlap. New samples are
#' treated as the fit's own were: by the markers of its sources, or else as in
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
#' @param batch For a fit with batches, the batch of each new sample, given as
#'   in [cam()], or one batch for all. The fit's factors for that batch are
#'   divided out. Samples with no batch, or one that the fit does not know, are
#'   left as they are, with a warning.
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
    content = NULL, assay = 1, ..., batch = NULL) {
    .checkDots(list(...), .inputOptions, predict.CamResult)
    if (missing(newdata)) {
        return(mixingProportions(object, k, content))
    }
    model <- .model(object, k, sources = FALSE)
    # A fit whose own samples have no shares gives none for new ones.
    .sharesOf(model, content = content)
    old <- .fitData(object)
    new <- .readLike(newdata, old, if (!missing(assay)) assay, ...)
    pairs <- .pairFeatures(old, new, "newdata")
    if (identical(rownames(new$values), .featureIds(old))) {
        .inform("overlap", "All {length(pairs$own)} features (100%) were found
            in {.arg newdata}.")
    }
    new$values <- pairs$values
    # For each of the fit's features, its row in the new data, or NA.
    rows <- pairs$other[match(seq_len(nrow(old$values)), pairs$own)]
    rows[rows %in% new$excluded] <- NA
    new <- .applyBatch(new, batch, old, rows)
    mixing <- .amountsOfNew(object, k, new, rows)
    dimnames(mixing) <- list(colnames(new$values), colnames(model$mixing))
    mixing[new$empty | is.na(rowSums(mixing)), ] <- NA
    shares <- .sharesOf(model, mixing, content)
    lost <- is.na(shares[, 1L]) & !new$empty
    if (any(lost)) {
        .inform("missing", "{sum(lost)} sample{?s} get{?s/} NA, for lack of a
            source's markers or of any source that has a share:
            {(.firstFew(.sampleIds(new)[lost]))}.")
    }
    shares
}

# The amounts of a fit's sources in `new` data, found the way that the fit found
# its own, so that a calibration carries over.
.amountsOfNew <- function(fit, k, new, rows) {
    read <- function(own) {
        found <- !is.na(rows[own])
        x <- matrix(NA_real_, length(own), ncol(new$values))
        if (any(found)) x[found, ] <- .readRows(new$values, rows[own[found]])
        x
    }
    model <- .model(fit, k, sources = FALSE)
    estimator <- model$estimator
    if (estimator$kind == "tissue") {
        .warnIfOtherTissue(new, model$samples$tissue)
        return(.tissueAmounts(estimator, read, k))
    }
    model <- .model(fit, k)
    old <- .fitData(fit)
    shared <- setdiff(which(!is.na(rows)), old$excluded)
    some <- .someRows(shared)
    .checkSameScale(
        read(some), model$sources[some, , drop = FALSE], new$reading, "newdata"
    )
    marked <- vapply(
        model$table$members, function(own) any(own %in% shared), NA
    )
    if (estimator$kind == "markers" && all(marked)) {
        return(.sourceAmounts(estimator, .edgeAmounts(estimator$edges, read)))
    }
    own <- estimator$rows %||% shared
    found <- own %in% shared
    profiles <- model$sources[own[found], , drop = FALSE]
    .warnIfUnmarked(profiles, old)
    .profileAmounts(new, .referenceEstimator(
        rows[own[found]], profiles, estimator$precision[found],
        isTRUE(estimator$rest), estimator$factors
    ))
}
