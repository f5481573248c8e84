#' Plot the proportions as stacked bars
#'
#' Up to 40 samples keep their order and names. More are sorted by composition.
#' Sources outside a [calibrated][calibrateSources] whole are left out.
#'
#' @inheritParams mixingProportions
#' @param group The name of a `colData` column, or a vector with a value per
#'   sample, by which to split the bars into panels.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' plotProportions(fit, group = rep(c("control", "treated"), each = 6))
#' @importFrom ggplot2 .data aes
#' @export
plotProportions <- function(fit, group = NULL, k = nSources(fit),
    content = NULL) {
    shares <- mixingProportions(fit, k, content)
    ids <- make.unique(.sampleIds(.fitData(fit)))
    many <- length(ids) > 40L
    bars <- .longForm(shares, ids, "proportion")
    ordered <- if (many) ids[.sampleOrder(shares)] else ids
    bars$sample <- factor(bars$sample, ordered)
    if (!is.null(group)) bars$group <- .sampleVariable(fit, group, "group")
    bars <- .withinWhole(bars, fit, k)
    # An empty sample keeps its place, with no bar.
    bars$proportion[is.na(bars$proportion)] <- 0
    ggplot2::ggplot(bars, aes(.data$sample, .data$proportion)) +
        ggplot2::geom_col(
            aes(fill = .data$source),
            width = if (many) 1 else 0.9
        ) +
        (if (!is.null(group)) {
            ggplot2::facet_grid(~group, scales = "free_x", space = "free_x")
        }) +
        .sourceScale(colnames(shares), "fill") +
        ggplot2::scale_y_continuous(expand = c(0, 0)) +
        ggplot2::labs(x = if (many) "Samples", y = "Proportion") +
        .theme(panel.border = ggplot2::element_blank()) +
        .sampleAxis(length(ids))
}

#' Plot each source's activity over time
#'
#' Draws the columns of A against a variable, as in the paper's Figs. 8b and 9.
#' Where samples share a time, the line joins their means.
#'
#' @inheritParams mixingProportions
#' @param time The name of a `colData` column, or a vector with a value per
#'   sample. By default, the samples' numbers.
#' @param shares Flag, whether to draw the proportions rather than A itself.
#'   Shares suit samples of unequal depth, but distort the shape of a signal's
#'   curve, so images and a matrix with negative entries default to `FALSE`.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' mixtures <- simulateMixtures("expression", mixing = cbind(1:9, 9:1) / 10)
#' plotActivity(cam(mixtures$X, k = 2), time = seq(0, 48, by = 6))
#' @export
plotActivity <- function(fit, time = NULL, k = nSources(fit), shares = NULL) {
    mixing <- mixingMatrix(fit, k)
    shares <- .checkFlag(shares %||% (is.null(.fitData(fit)$image) &&
        is.null(.obstacleToShares(mixing))), "shares")
    if (shares) mixing <- mixingProportions(fit, k)
    label <- if (is.null(time)) "Sample" else "Time"
    if (is.character(time) && length(time) == 1L) label <- time
    time <- .sampleVariable(fit, time %||% seq_len(nrow(mixing)), "time")
    if (is.character(time)) time <- factor(time, unique(time))
    curves <- .longForm(mixing, .sampleIds(.fitData(fit)), "activity")
    curves$time <- time
    if (shares) curves <- .withinWhole(curves, fit, k)
    curves <- curves[!is.na(curves$activity), ]
    ggplot2::ggplot(curves, aes(
        .data$time, .data$activity,
        colour = .data$source, group = .data$source
    )) +
        ggplot2::geom_hline(yintercept = 0, colour = "grey85") +
        ggplot2::geom_point(size = if (nrow(mixing) > 60L) 0.5 else 1.4) +
        ggplot2::stat_summary(fun = mean, geom = "line", linewidth = 0.8) +
        .sourceScale(colnames(mixing), "colour") +
        ggplot2::labs(x = label, y = if (shares) "Proportion" else "Activity") +
        .theme()
}

# Drawing the zero share of a source outside the whole would call it absent.
.withinWhole <- function(long, fit, k) {
    inside <- .shareFactors(.model(fit, k, sources = FALSE)) > 0
    long[inside[as.integer(long$source)], ]
}
