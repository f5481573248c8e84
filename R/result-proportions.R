#' The share of each source in each sample
#'
#' Scales each row of the mixing matrix to sum to one.
#'
#' These are shares of the signal, such as RNA. A cell type with twice the RNA
#' per cell contributes twice its share of the cells, and no blind method can
#' see that. Give `content` to correct for it.
#'
#' Noise can leave an absent source slightly below zero; such entries count as
#' zero. If negative entries make up more than 2% of the mixing matrix, shares
#' make no sense, and this is an error: use [mixingMatrix()].
#'
#' @inheritParams mixingMatrix
#' @param fit A [CamResult-class].
#' @param content Positive numbers, the signal per cell of each source in any
#'   one unit, by name or in the order of the sources.
#'
#' @return A matrix of samples by sources, non-negative, whose rows sum to 1.
#'
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' head(mixingProportions(fit))
#' head(mixingProportions(fit, content = c(1, 1, 2.5)))
#' @export
mixingProportions <- function(fit, k = nSources(fit), content = NULL) {
    .sharesOf(.model(fit, k), content = content)
}

# The one place where amounts of a model's sources become shares. Sources
# outside the whole get zero, and the missing rows of empty samples stay so.
.sharesOf <- function(model, mixing = model$mixing, content = NULL) {
    .asShares(.scaleColumns(mixing, .shareFactors(model)), content)
}

# What each source's amount is multiplied by; zero if it is outside the whole.
.shareFactors <- function(model) {
    model$calibration$factors %||%
        as.double(model$counted %||% rep(TRUE, ncol(model$mixing)))
}

.asShares <- function(mixing, content = NULL) {
    obstacle <- .obstacleToShares(mixing)
    if (!is.null(obstacle)) {
        .abort(
            "shares", "Proportions make no sense here: {obstacle}.",
            "Use {.fn mixingMatrix} instead."
        )
    }
    shares <- pmax(mixing, 0)
    if (!is.null(content)) {
        content <- .checkPerName(content, "content", colnames(shares))
        shares <- .scaleColumns(shares, 1 / content)
    }
    shares / rowSums(shares)
}

# Why `mixing` cannot be read as shares, or NULL if it can.
.obstacleToShares <- function(mixing) {
    negative <- sum(pmax(-mixing, 0), na.rm = TRUE) /
        sum(abs(mixing), na.rm = TRUE)
    if (isTRUE(negative > 0.02)) {
        return(.format("negative entries make up {round(100 * negative)}% of
            the mixing matrix"))
    }
    empty <- which(rowSums(mixing > 0) == 0)
    if (length(empty) > 0L) {
        .format("no source is present in sample
            {(.firstFew(names(empty) %||% empty))}")
    }
}
