#' Plot a result
#'
#' `plot()` draws the most useful picture: the source maps of an image series,
#' the overview of a blind cohort's sources, otherwise the proportions, or the
#' columns of A where those make no sense.
#'
#' All plots are ggplot objects, so themes and labels can be added with `+`. A
#' source keeps one colour throughout. The first seven colours are Okabe and
#' Ito's, which stay distinct with colour blindness. `Tumour` and `Other` are
#' grey.
#'
#' @param x A [CamResult-class].
#' @param y Not used.
#' @param k Integer, the number of sources of the model to draw.
#' @param ... Passed to the function that draws the plot.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' plot(cam(simulateMixtures("expression")$X, k = 3))
#' @export
plot.CamResult <- function(x, y, k = nSources(x), ...) {
    if (!missing(y)) {
        .abort("argument", "{.arg y} is not used. Name the other arguments.")
    }
    draw <- if (!is.null(.fitData(x)$image)) {
        plotSourceImages
    } else if (.isBlindCohort(x, .model(x, k, sources = FALSE))) {
        plotSources
    } else if (is.null(.obstacleToShares(mixingMatrix(x, k)))) {
        plotProportions
    } else {
        plotActivity
    }
    .checkDots(list(...), names(formals(draw)), draw)
    draw(x, k = k, ...)
}
