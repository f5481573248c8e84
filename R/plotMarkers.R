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
        cells$group <- .perSample(group, data, "group")[col(x)]
    }
    ggplot2::ggplot(cells, aes(.data$sample, .data$feature)) +
        .tinted(names(markers), "Relative\nlevel") +
        ggplot2::facet_grid(
            if (is.null(group)) source ~ . else source ~ group,
            scales = "free", space = "free"
        ) +
        ggplot2::scale_x_discrete(expand = c(0, 0)) +
        ggplot2::scale_y_discrete(expand = c(0, 0)) +
        ggplot2::labs(x = NULL, y = NULL) +
        .theme(
            strip.text.y = ggplot2::element_text(angle = 0, hjust = 0),
            axis.ticks.y = ggplot2::element_blank(),
            axis.text.y = ggplot2::element_text(
                size = min(7, 240 / length(rows))
            )
        ) +
        .sampleAxis(length(samples))
}
