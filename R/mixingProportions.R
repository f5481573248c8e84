#' The share of each source in each sample
#'
#' Scales each row of the mixing matrix to sum to one, after any calibration.
#'
#' What the shares are of depends on the fit, and printing it says which:
#' * After [camTissue()], of cells; after [calibrateSources()], of whatever was
#'   measured; with known profiles or a known mixing matrix, in their units.
#' * Otherwise, of the measured signal. A cell type with twice the RNA per cell
#'   contributes twice its share of the cells, and on arrays of rat tissues the
#'   shares of signal and of what was mixed differ by about 0.1. Nothing in the
#'   data shows this, so [proportionIntervals()] do not allow for it. Give
#'   `content` to correct for it, or calibrate.
#'
#' In the second case the sources get their scale from having to add up to each
#' sample's total. In designed mixtures that fixes the shares. Between people it
#' seldom does: they rise and fall rightly from sample to sample, but a type at
#' 65% can come out at 25%. Then compare samples with [relativeAbundance()].
#'
#' The shares of a blind fit of a cohort are furthest from shares of cells, and
#' a message says so. Its suspect sources, programmes and technical sources get
#' a share of zero: see [sourceTable()].
#'
#' Noise can leave an absent source slightly below zero; such entries count as
#' zero. If negative entries make up more than 2% of the mixing matrix, shares
#' make no sense, and this is an error: use [mixingMatrix()].
#'
#' @inheritParams mixingMatrix
#' @param fit A [CamResult-class].
#' @param content Positive numbers, the signal per cell of each source in any
#'   one unit, by name or in the order of the sources. It applies on top of a
#'   calibration, so leave it out after calibrating to cell counts.
#'
#' @return A matrix of samples by sources, non-negative, whose rows sum to 1.
#'   A sample has `NA` if it is empty, or holds only sources without a share.
#'
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' head(mixingProportions(fit))
#' head(mixingProportions(fit, content = c(1, 1, 2.5)))
#' @export
mixingProportions <- function(fit, k = nSources(fit), content = NULL) {
    model <- .model(fit, k, sources = FALSE)
    shares <- .sharesOf(model, content = content)
    if (model$unit == "relative") {
        .inform("shares", "{(.notCellsNotice(.fitData(fit)))}")
    }
    shares
}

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
    .requireShares(model$mixing, "Abundances")
    .abundanceOf(model)
}
