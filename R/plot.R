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

.sourceColours <- function(names) {
    okabeIto <- grDevices::palette.colors(9L, "Okabe-Ito")
    colours <- c(
        okabeIto[c(6L, 2L, 4L, 8L, 3L, 7L, 5L, 1L)],
        grDevices::hcl.colors(max(length(names) - 8L, 2L), "Dark 2")
    )
    stats::setNames(colours[seq_along(names)], names)
}

.sourceScale <- function(names, aesthetics = c("colour", "fill")) {
    ggplot2::scale_colour_manual(
        name = "Source", values = .sourceColours(names), limits = names,
        aesthetics = aesthetics
    )
}

.theme <- function(...) {
    ggplot2::theme_bw() + ggplot2::theme(
        panel.grid = ggplot2::element_blank(),
        strip.background = ggplot2::element_blank()
    ) + ggplot2::theme(...)
}

# Sample names are only worth their space while they can be read.
.sampleAxis <- function(nSamples) {
    ggplot2::theme(
        axis.ticks.x = ggplot2::element_blank(),
        axis.text.x = if (nSamples > 40L) {
            ggplot2::element_blank()
        } else {
            ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
        }
    )
}

# A value per sample, given as a vector or as the name of an annotation column.
.sampleVariable <- function(fit, value, name) {
    .sampleColumn(.fitData(fit), value, name)
}

.sampleColumn <- function(data, value, name) {
    annotation <- data$sampleData
    nSamples <- ncol(data$values)
    if (is.character(value) && isTRUE(value %in% names(annotation))) {
        return(annotation[[value]])
    }
    if (!is.atomic(value) || length(value) != nSamples) {
        .abort(
            "argument", "{.arg {name}} must name a column of the sample
            annotation or have {nSamples} values, not {(.describe(value))}.",
            if (ncol(annotation) > 0L) {
                "The columns are {(.firstFew(names(annotation), 8L))}."
            }
        )
    }
    value
}

# Samples by their leading source and then by its share, which shows gradients.
.sampleOrder <- function(mixing) {
    shares <- mixing / pmax(rowSums(abs(mixing)), .Machine$double.xmin)
    order(max.col(shares, "first"), -apply(shares, 1L, max))
}
