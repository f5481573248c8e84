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
