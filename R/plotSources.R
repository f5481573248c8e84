#' Plot the sources at a glance
#'
#' Draws a row per source, with its best markers on the left, its
#' [relativeAbundance()] in each sample in the middle, and the evidence from
#' [sourceTable()] on the right. Suspect sources are set apart. It suits the
#' many sources of a cohort, which a simplex cannot show.
#'
#' @inheritParams plotProportions
#' @param n Integer, the most markers to name per source.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' plotSources(cam(simulateMixtures("expression")$X, k = 3), n = 2)
#' @export
plotSources <- function(fit, group = NULL, k = nSources(fit), n = 4) {
    table <- sourceTable(fit, k, n)
    reach <- 2
    logs <- pmin(pmax(log2(relativeAbundance(fit, k)), -reach), reach)
    ids <- make.unique(.sampleIds(.fitData(fit)))
    cells <- .longForm(logs, ids, "level")
    cells$sample <- factor(cells$sample, ids[.alikeTogether(logs)])
    rows <- rank(!is.na(table$suspect), ties.method = "first")
    cells$row <- rows[as.integer(cells$source)]
    cells$trust <- factor(
        is.na(table$suspect), c(TRUE, FALSE), c("Sources", "Suspects")
    )[as.integer(cells$source)]
    if (!is.null(group)) cells$group <- .sampleVariable(fit, group, "group")
    ggplot2::ggplot(cells, aes(.data$sample, .data$row, fill = .data$level)) +
        ggplot2::geom_tile(height = 0.9) +
        ggplot2::facet_grid(
            if (is.null(group)) trust ~ . else trust ~ group,
            scales = "free", space = "free", switch = "y"
        ) +
        .sourceRows(table[order(rows), ]) +
        ggplot2::scale_x_discrete(expand = c(0, 0)) +
        ggplot2::scale_fill_gradient2(
            name = "Relative abundance", low = "#0072B2", high = "#D55E00",
            limits = c(-reach, reach), labels = function(at) paste0(2^at, "x")
        ) +
        ggplot2::labs(x = NULL, y = NULL) +
        .theme(
            legend.position = "bottom", strip.placement = "outside",
            strip.clip = "off",
            legend.title = ggplot2::element_text(
                vjust = 0.8, margin = ggplot2::margin(r = 12)
            ),
            strip.text.y = if (all(is.na(table$suspect))) {
                ggplot2::element_blank()
            } else {
                ggplot2::element_text()
            },
            legend.key.width = ggplot2::unit(2, "lines"),
            axis.ticks.y = ggplot2::element_blank(),
            panel.border = ggplot2::element_blank()
        ) +
        .sampleAxis(length(ids))
}

# Names and markers on one side, and the evidence on the other.
.sourceRows <- function(table) {
    percent <- function(x) sprintf("%.0f%%", 100 * x)
    known <- function(label, value, text) {
        ifelse(is.na(value), "", paste0(", ", label, " ", text))
    }
    evidence <- paste0(
        "share ", percent(table$meanShare),
        known("r", table$coherence, sprintf("%.2f", table$coherence)),
        known("recurs", table$recurrence, percent(table$recurrence))
    )
    doubts <- vapply(strwrap(table$suspect, 48L, simplify = FALSE), paste,
        character(1),
        collapse = "\n"
    )
    # Long ids would leave no room for the samples.
    markers <- sub("^(.{24,}?), .*$", "\\1", table$markers, perl = TRUE)
    rows <- seq_len(nrow(table))
    ggplot2::scale_y_reverse(
        breaks = rows, labels = paste0(table$source, ": ", markers),
        expand = c(0, 0), sec.axis = ggplot2::dup_axis(
            breaks = rows,
            labels = ifelse(is.na(table$suspect), evidence, doubts)
        )
    )
}

.alikeTogether <- function(logs) {
    logs[is.na(logs)] <- 0
    order(svd(sweep(logs, 2L, colMeans(logs)), nu = 1L, nv = 0L)$u)
}
