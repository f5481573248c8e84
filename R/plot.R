# plot(), the plots that run along the samples, and that of the choice of k.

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
    } else if (.model(x, k, sources = FALSE)$unit == "relative") {
        plotSources
    } else if (.hasShares(mixingMatrix(x, k))) {
        plotProportions
    } else {
        plotActivity
    }
    .checkDots(list(...), names(formals(draw)), draw)
    draw(x, k = k, ...)
}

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
    model <- .model(fit, k, sources = FALSE)
    shares <- .sharesOf(model, content = content)
    many <- nrow(shares) > .namedSamples
    order <- if (many) .sampleOrder(shares) else seq_len(nrow(shares))
    bars <- .alongSamples(shares, "proportion", .fitData(fit), order, group)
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
        .shareLabels(model, content) +
        .theme(panel.border = ggplot2::element_blank()) +
        .sampleAxis(nrow(shares))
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
    if (is.null(shares) && model$unit == "relative") {
        shares <- FALSE
        values <- .abundanceOf(model)
        labels <- ggplot2::labs(y = "Relative abundance")
    }
    shares <- shares %||% (is.null(data$image) && .hasShares(values))
    if (.checkFlag(shares, "shares")) {
        values <- .sharesOf(model)
        labels <- .shareLabels(model)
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

.shareLabels <- function(model, content = NULL) {
    ggplot2::labs(
        y = switch(model$unit,
            cells = "Share of cells",
            given = "Proportion",
            if (is.null(content)) "Share of the signal" else "Proportion"
        ),
        caption = if (model$unit == "relative") {
            "These are not shares of cells: see camTissue()."
        }
    )
}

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
    scores <- .markerScores(fit, k)
    rows <- unlist(.topMarkers(scores, .checkCount(n, "n")), use.names = FALSE)
    x <- .readRows(data$values, rows)
    if (is.null(data$image) && .hasShares(mixing)) {
        x <- .scaleColumns(x, 1 / rowSums(abs(mixing)))
    }
    relative <- t(pmax(x / apply(abs(x), 1L, max, na.rm = TRUE), 0))
    colnames(relative) <- make.unique(.featureIds(data)[rows])
    cells <- .alongSamples(relative, "level", data, .sampleOrder(mixing), group)
    cells$feature <- factor(cells$source, rev(colnames(relative)))
    cells$source <- rep(scores$source[rows], each = ncol(x))
    ggplot2::ggplot(cells, aes(.data$sample, .data$feature)) +
        .tinted(colnames(mixing), "Relative\nlevel") +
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
        .sampleAxis(ncol(x))
}

#' Plot the evidence for the number of sources
#'
#' Shows NMI with one standard error for each candidate, and marks the chosen k.
#' For the refined method, a second panel shows the support that it chooses by.
#' See [nmiTable()].
#'
#' @inheritParams mixingProportions
#' @return A ggplot object.
#' @family plots
#' @examples
#' plotNmi(cam(simulateMixtures("expression")$X, k = 2:5))
#' @export
plotNmi <- function(fit) {
    table <- nmiTable(fit)
    if (nrow(table) == 0L) {
        .abort(
            "argument", "This fit has no NMI curve, as k was given.",
            "Give {.fn cam} several candidates, such as {.code k = 2:6}."
        )
    }
    panels <- c("Instability (NMI)", "Support")
    curve <- data.frame(
        k = table$k, value = c(table$nmi, table$support),
        panel = rep(panels, each = nrow(table)),
        se = c(table$se, rep(NA, nrow(table)))
    )
    curve <- curve[!is.na(curve$value), ]
    ggplot2::ggplot(curve, aes(.data$k, .data$value)) +
        ggplot2::geom_vline(
            xintercept = nSources(fit), colour = "grey88", linewidth = 5
        ) +
        (if (anyDuplicated(curve$panel)) ggplot2::geom_line()) +
        ggplot2::geom_errorbar(
            aes(ymin = .data$value - .data$se, ymax = .data$value + .data$se),
            data = curve[!is.na(curve$se), ], width = 0.15
        ) +
        ggplot2::geom_point(size = 2.2) +
        ggplot2::facet_wrap(
            ~panel,
            scales = "free_y", strip.position = "left"
        ) +
        ggplot2::scale_x_continuous(breaks = table$k) +
        ggplot2::expand_limits(y = 0) +
        ggplot2::labs(x = "Number of sources, k", y = NULL) +
        .theme(
            strip.placement = "outside",
            strip.text = ggplot2::element_text(size = ggplot2::rel(1))
        )
}
