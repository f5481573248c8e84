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
