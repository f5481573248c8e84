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
        name = "newdata", minSamples = 1L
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

# The mixing matrix of the data's `rows`, given their sources.
.mixingFromSources <- function(data, rows, sources) {
    informative <- which(rowSums(sources) > 0)
    # The most specific features are enough, and bound the memory.
    nKept <- .workingSize(ncol(data$values))
    if (length(informative) > nKept) {
        markers <- .specificMarkers(sources[informative, , drop = FALSE], nKept)
        informative <- informative[markers]
    }
    sources <- sources[informative, , drop = FALSE]
    if (nrow(sources) < ncol(sources) || !.hasFullColumnRank(sources)) {
        .abort(
            "input", "The {nrow(sources)} shared feature{?s} cannot tell the
            {ncol(sources)} sources apart.", "Use more features, or remove a
            source that is a mixture of the others."
        )
    }
    x <- .readRows(data$values, rows[informative])
    mixing <- t(apply(x, 2L, .fitOneSample, sources / max(sources)))
    dimnames(mixing) <- list(colnames(data$values), colnames(sources))
    .checkInRange(mixing / max(sources))
}

# Half evenly spread, half the brightest markers of each source.
.specificMarkers <- function(sources, n) {
    lead <- 2 * sources - rowSums(sources)
    nEach <- n %/% (2L * ncol(sources))
    best <- apply(lead, 2L, function(own) order(-own)[seq_len(nEach)])
    union(.spreadOut(seq_len(nrow(sources)), n %/% 2L), best)
}

.fitOneSample <- function(sample, sources) {
    seen <- !is.na(sample)
    if (!any(sample[seen] != 0)) {
        return(numeric(ncol(sources)))
    }
    sample <- sample[seen]
    sources <- sources[seen, , drop = FALSE]
    highest <- sources[cbind(seq_along(sample), max.col(sources, "first"))]
    specificity <- highest / rowSums(sources) - 0.99 / ncol(sources)
    expected <- rowMeans(sources)
    for (round in seq_len(3L)) {
        # Noise grows with the signal, from a floor around the median feature.
        floor <- max(stats::median(expected), 1e-3 * mean(expected))
        weight <- specificity / (expected / floor + 1)
        amounts <- .nnls(sources * weight, sample * weight)
        if (all(amounts == 0)) break
        expected <- drop(sources %*% (amounts / max(amounts)))
    }
    amounts
}
