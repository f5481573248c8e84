#' Put the shares on the scale of cell counts
#'
#' Between people, the data show how each source rises and falls, but hardly how
#' plentiful it is beside the others. One unknown factor per source is then most
#' of the error in the shares. This function finds those factors from what you
#' know: the tissue's usual composition, the composition of a few samples, or
#' both.
#'
#' The factors make the mean shares equal `typical`, or the mean shares of the
#' measured samples equal the mean of `measured`. Given both, `typical` counts
#' as three samples. With four or more measured samples, the root mean square
#' error of leaving out each in turn is reported, here and by `show()`.
#'
#' The sources that you name make up the whole, and their shares sum to one. Any
#' others are outside it: they get a share of zero, with a notice, and keep
#' their [relativeAbundance()]. One source alone, such as a tumour's purity, is
#' set against all the others together.
#'
#' [mixingProportions()], [proportionIntervals()],
#' [predict()][predict.CamResult], [addCamResult()], [testAbundance()] and the
#' plots follow the calibration. A, S and `fitted()` do not change. A new
#' calibration replaces the old.
#'
#' @inheritParams mixingProportions
#' @param typical The usual mean composition, a vector named by source.
#' @param measured Known shares of some samples: a matrix or data frame of
#'   samples by sources, both by name, with `NA` for gaps. Here and in
#'   `typical`, percentages are recognised. So are counts without gaps, if some
#'   are well above 100. Columns of totals or of a fit's statistics, such as
#'   `P-value` and `RMSE`, are set aside.
#'
#' @return A [CamResult-class] in which the model with `k` sources is
#'   calibrated.
#' @seealso [identifySources()] to name the sources of a blind fit first.
#' @examples
#' mixtures <- simulateMixtures("expression")
#' cells <- proportions(sweep(mixtures$A, 2, c(4, 1, 1), "*"), 1)
#' fit <- camGuided(mixtures$X, sources = mixtures$S)
#' calibrateSources(fit, typical = colMeans(cells))
#' calibrated <- calibrateSources(fit, measured = cells[1:4, ])
#' cbind(mixingProportions(calibrated)[, 1], cells[, 1])
#' @export
calibrateSources <- function(fit, typical = NULL, measured = NULL,
    k = nSources(fit)) {
    model <- .model(fit, k)
    if (is.null(typical) && is.null(measured)) {
        .abort("argument", "Give {.arg typical}, {.arg measured} or both.")
    }
    .sharesOf(model)
    known <- .readKnownShares(typical, measured, model, .fitData(fit))
    model <- .calibrated(model, known)
    notice <- c(.outsideNotice(model), .validationNotice(model))
    for (line in notice) .inform("calibration", "{line}")
    .model(fit, k) <- model
    fit
}
