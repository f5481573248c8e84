#' Plot the proportions as stacked bars
#'
#' Up to 40 samples keep their order and names. More are sorted by composition.
#' Sources that take no share are left out. The axis says what the shares are
#' of: see [mixingProportions()].
#'
#' @inheritParams mixingProportions
#' @param group The name of a `colData` column, or a vector with a value per
#'   sample, by which to split the samples into panels. A vector with names is
#'   matched to the samples by them.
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
    data <- .fitData(fit)
    model <- .model(fit, k, sources = FALSE)
    shares <- .sharesOf(model, content = content)
    ids <- make.unique(.sampleIds(data))
    many <- length(ids) > .namedSamples
    bars <- .longForm(shares, ids, "proportion")
    ordered <- if (many) ids[.sampleOrder(shares)] else ids
    bars$sample <- factor(bars$sample, ordered)
    if (!is.null(group)) bars$group <- .perSample(group, data, "group")
    bars <- .withinWhole(bars, model)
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
        .sourceScale(colnames(shares), "fill", bars$source) +
        ggplot2::scale_y_continuous(expand = c(0, 0)) +
        ggplot2::labs(x = if (many) "Samples") +
        .shareLabels(fit, model, content) +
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
#'   curve, so images and a matrix with negative entries default to `FALSE`. A
#'   blind fit of a cohort defaults to its [relativeAbundance()].
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' mixtures <- simulateMixtures("expression", mixing = cbind(1:9, 9:1) / 10)
#' plotActivity(cam(mixtures$X, k = 2), time = seq(0, 48, by = 6))
#' @export
plotActivity <- function(fit, time = NULL, k = nSources(fit), shares = NULL) {
    data <- .fitData(fit)
    model <- .model(fit, k, sources = FALSE)
    values <- model$mixing
    labels <- ggplot2::labs(y = "Activity")
    if (is.null(shares) && .isBlindCohort(fit, model)) {
        shares <- FALSE
        values <- .abundanceOf(model)
        labels <- ggplot2::labs(y = "Relative abundance")
    }
    shares <- shares %||%
        (is.null(data$image) && is.null(.obstacleToShares(values)))
    if (.checkFlag(shares, "shares")) {
        values <- .sharesOf(model)
        labels <- .shareLabels(fit, model)
    }
    title <- if (is.null(time)) "Sample" else "Time"
    if (is.character(time) && length(time) == 1L) title <- time
    time <- .perSample(time %||% seq_len(nrow(values)), data, "time")
    curves <- .longForm(values, .sampleIds(data), "activity")
    curves$time <- if (is.character(time)) factor(time, unique(time)) else time
    if (shares) curves <- .withinWhole(curves, model)
    curves <- curves[!is.na(curves$activity), ]
    ggplot2::ggplot(curves, aes(
        .data$time, .data$activity,
        colour = .data$source, group = .data$source
    )) +
        ggplot2::geom_hline(yintercept = 0, colour = "grey85") +
        ggplot2::geom_point(size = if (nrow(values) > 60L) 0.5 else 1.4) +
        ggplot2::stat_summary(fun = mean, geom = "line", linewidth = 0.8) +
        .sourceScale(colnames(values), "colour", curves$source) +
        ggplot2::labs(x = title) +
        labels +
        .theme()
}

# Drawing the zero share of a source outside the whole would call it absent.
.withinWhole <- function(long, model) {
    long[.shareFactors(model)[as.integer(long$source)] > 0, ]
}

.shareLabels <- function(fit, model, content = NULL) {
    ggplot2::labs(
        y = if (.inSignalUnits(fit, model) && is.null(content)) {
            "Share of the signal"
        } else if (.isTissueFit(fit) && is.null(model$calibration)) {
            "Share of cells"
        } else {
            "Proportion"
        },
        caption = if (.isBlindCohort(fit, model)) {
            "These are not shares of cells: see camTissue()."
        }
    )
}
