#' Plot a heat map of the markers
#'
#' Shows each source's best markers across the samples, each relative to its own
#' highest value. Samples are sorted by composition, and put on a common depth.
#' The markers of a real source rise and fall together.
#'
#' @inheritParams plotProportions
#' @param n Integer, the number of markers per source.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' plotMarkers(cam(simulateMixtures("expression")$X, k = 3))
#' @export
plotMarkers <- function(fit, n = 10, group = NULL, k = nSources(fit)) {
    data <- .fitData(fit)
    mixing <- mixingMatrix(fit, k)
    markers <- .topMarkers(.markerScores(fit, k), .checkCount(n, "n"))
    rows <- unlist(markers, use.names = FALSE)
    x <- .readRows(data$values, rows)
    if (is.null(data$image) && is.null(.obstacleToShares(mixing))) {
        x <- .scaleColumns(x, 1 / rowSums(abs(mixing)))
    }
    features <- make.unique(.featureIds(data)[rows])
    samples <- make.unique(.sampleIds(data))
    sources <- factor(rep(names(markers), lengths(markers)), names(markers))
    cells <- data.frame(
        feature = factor(features, rev(features))[row(x)],
        sample = factor(samples, samples[.sampleOrder(mixing)])[col(x)],
        source = sources[row(x)],
        level = as.vector(pmax(x / apply(abs(x), 1L, max, na.rm = TRUE), 0))
    )
    if (!is.null(group)) {
        cells$group <- .sampleVariable(fit, group, "group")[col(x)]
    }
    ggplot2::ggplot(cells, aes(.data$sample, .data$feature)) +
        .tinted(names(markers), "Relative\nlevel") +
        ggplot2::facet_grid(
            if (is.null(group)) source ~ . else source ~ group,
            scales = "free", space = "free"
        ) +
        ggplot2::scale_x_discrete(expand = c(0, 0)) +
        ggplot2::scale_y_discrete(expand = c(0, 0)) +
        ggplot2::labs(x = if (length(samples) > 40L) "Samples", y = NULL) +
        .theme(
            axis.ticks.y = ggplot2::element_blank(),
            axis.text.y = ggplot2::element_text(
                size = min(7, 240 / length(rows))
            )
        ) +
        .sampleAxis(length(samples))
}

#' Plot the source maps of an image series
#'
#' Draws each source in its colour, relative to its own brightest pixels, as in
#' the paper's Figs. 4 and 8c. The first dimension runs to the right and the
#' second upwards, as in [image()].
#'
#' @inheritParams mixingProportions
#' @param slice Integer, the slice of a three-dimensional volume. By default,
#'   the one with the most signal.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' maps <- cbind(as.vector(volcano - 94), as.vector(195 - volcano))
#' x <- simulateMixtures("profiles", sources = maps, snr = 40)$X
#' plotSourceImages(cam(array(x, c(dim(volcano), 4)), k = 2))
#' @export
plotSourceImages <- function(fit, k = nSources(fit), slice = NULL) {
    maps <- sourceImages(fit, k)
    names <- sourceNames(fit, k)
    shape <- c(.fitData(fit)$image$dim, 1L)[seq_len(3L)]
    dim(maps) <- c(shape[[1L]] * shape[[2L]], shape[[3L]], k)
    slice <- slice %||% which.max(rowSums(colSums(maps, na.rm = TRUE)))
    slice <- .checkCount(slice, "slice", max = shape[[3L]])
    maps <- matrix(maps[, slice, ], ncol = k)
    inside <- which(!is.na(maps[, 1L]))
    if (length(inside) == 0L) {
        .abort("argument", "Slice {slice} lies outside the mask.")
    }
    # No screen shows more than about 400 pixels across one of several panels.
    at <- arrayInd(inside, shape[c(1L, 2L)])
    step <- ceiling(max(apply(at, 2L, function(i) diff(range(i)) + 1L)) / 400L)
    shown <- rowSums(sweep(at, 2L, at[1L, ]) %% step) == 0L
    maps <- maps[inside[shown], , drop = FALSE]
    top <- apply(maps, 2L, stats::quantile, 0.995)
    brightest <- pmax(apply(maps, 2L, max), .Machine$double.xmin)
    top <- ifelse(top > 0, top, brightest)
    pixels <- data.frame(
        x = at[shown, 1L], y = at[shown, 2L],
        source = factor(names, names)[col(maps)],
        level = as.vector(pmin(.scaleColumns(maps, 1 / top), 1))
    )
    ggplot2::ggplot(pixels, aes(.data$x, .data$y)) +
        .tinted(names, "Relative\nintensity") +
        ggplot2::facet_wrap(~source) +
        ggplot2::coord_equal(expand = FALSE) +
        .theme(
            axis.title = ggplot2::element_blank(),
            axis.text = ggplot2::element_blank(),
            axis.ticks = ggplot2::element_blank()
        )
}

# Cells in their source's colour, fading to white as their `level` falls.
.tinted <- function(names, legend) {
    list(
        ggplot2::geom_raster(aes(fill = .data$source, alpha = .data$level)),
        .sourceScale(names, "fill"),
        ggplot2::scale_alpha_continuous(
            name = legend, range = c(0, 1), limits = c(0, 1), na.value = 0
        ),
        ggplot2::guides(
            fill = "none", alpha = ggplot2::guide_legend(reverse = TRUE)
        )
    )
}
