#' Plot a result
#'
#' `plot()` draws the most useful picture: the source maps of an image series,
#' the overview of a cohort's sources, otherwise the proportions, or the columns
#' of A where those make no sense.
#'
#' All plots are ggplot objects, so themes and labels can be added with `+`. A
#' source keeps one colour throughout. The first eight colours are Okabe and
#' Ito's, which stay distinct with colour blindness.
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
    } else if (identical(.fitControl(x)$search$name, "bundles")) {
        plotSources
    } else if (is.null(.obstacleToShares(mixingMatrix(x, k)))) {
        plotProportions
    } else {
        plotActivity
    }
    .checkDots(list(...), names(formals(draw)), draw)
    draw(x, k = k, ...)
}

# A value per sample, given as a vector or as the name of an annotation column.
.sampleVariable <- function(fit, value, name) {
    .perSample(.fitData(fit), value, name)
}
