#' Each source against its own mean
#'
#' Gives how much of a source each sample holds, as a multiple of that source's
#' mean over the samples. The data fix this even where they do not fix the
#' shares, so it is the figure to compare between samples of a cohort. It does
#' not say whether one source is more plentiful than another.
#'
#' @inheritParams mixingProportions
#'
#' @return A matrix of samples by sources, whose columns have a mean of 1.
#'
#' @seealso [mixingProportions()]
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' head(relativeAbundance(fit))
#' @export
relativeAbundance <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    obstacle <- .obstacleToShares(model$mixing)
    if (!is.null(obstacle)) {
        .abort(
            "shares", "Abundances make no sense here: {obstacle}.",
            "Use {.fn mixingMatrix} instead."
        )
    }
    .abundanceOf(model)
}

.abundanceOf <- function(model) {
    amounts <- pmax(model$mixing, 0)
    # The totals of data with negative values need not be positive.
    whole <- model$rowSums
    if (is.null(whole) || any(whole <= 0, na.rm = TRUE)) {
        whole <- rowSums(amounts)
    }
    amounts <- amounts / whole
    means <- colMeans(amounts, na.rm = TRUE)
    .scaleColumns(amounts, ifelse(means > 0, 1 / means, NA_real_))
}
