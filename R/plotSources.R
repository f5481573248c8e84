# The pictures of all sources at once: across the samples, and as images.

#' Plot the sources at a glance
#'
#' Draws a row per source, with its name and best markers on the left, its
#' [relativeAbundance()] in each sample in the middle, and the evidence from
#' [sourceTable()] on the right. Sources are grouped by kind, and suspects are
#' set apart. It suits the many sources of a cohort.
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
    model <- .model(fit, k, sources = FALSE)
    hidden <- model$unit == "relative" | .shareFactors(model) == 0
    table$meanShare[hidden] <- NA
    reach <- 2
    logs <- pmin(pmax(log2(relativeAbundance(fit, k)), -reach), reach)
    order <- .alikeTogether(logs)
    cells <- .alongSamples(logs, "level", .fitData(fit), order, group)
    kinds <- .kindsToDraw(table)
    rows <- rank(kinds, ties.method = "first")
    cells$row <- rows[as.integer(cells$source)]
    cells$kind <- kinds[as.integer(cells$source)]
    ggplot2::ggplot(cells, aes(.data$sample, .data$row, fill = .data$level)) +
        ggplot2::geom_tile(height = 0.9) +
        ggplot2::facet_grid(
            if (is.null(group)) kind ~ . else kind ~ group,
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
            legend.title = ggplot2::element_text(
                vjust = 0.8, margin = ggplot2::margin(r = 12)
            ),
            strip.text.y.left = if (nlevels(kinds) > 1L) {
                ggplot2::element_text(angle = 0, size = 7.5, face = "bold")
            } else {
                ggplot2::element_blank()
            },
            legend.key.width = ggplot2::unit(2, "lines"),
            axis.ticks.y = ggplot2::element_blank(),
            axis.text = ggplot2::element_text(size = 7.5, lineheight = 0.75),
            panel.border = ggplot2::element_blank()
        ) +
        # The labels leave the samples half the usual room.
        .sampleAxis(2L * nrow(logs))
}

.kindsToDraw <- function(table) {
    titles <- c(
        "cell type" = "Cell types", other = "Others", programme = "Programmes",
        technical = "Technical", suspect = "Suspects"
    )
    kind <- replace(table$kind, is.na(table$kind), "other")
    kind[!is.na(table$suspect)] <- "suspect"
    if (all(is.na(table$kind))) titles[["other"]] <- "Sources"
    droplevels(factor(kind, names(titles), titles))
}

# Names and markers on one side, and the evidence on the other.
.sourceRows <- function(table) {
    known <- function(form, value) {
        ifelse(is.na(value), "", sprintf(form, value))
    }
    evidence <- sub(", $", "", paste0(
        known("share %s%%, ", signif(100 * table$meanShare, 2L)),
        known("r %.2f, ", table$coherence),
        known("recurs %.0f%%, ", 100 * table$recurrence)
    ))
    suspect <- !is.na(table$suspect)
    evidence[suspect] <- gsub("(.{20,}?) ", "\\1\n", table$suspect[suspect])
    name <- known(" (%s)", replace(table$name, table$name == table$source, NA))
    # Long ids would leave no room for the samples.
    markers <- sub("^(.{16,}?), .*$", "\\1", table$markers, perl = TRUE)
    labels <- sub(": $", "", paste0(table$source, name, ": ", markers))
    rows <- seq_len(nrow(table))
    ggplot2::scale_y_reverse(
        breaks = rows, labels = labels, expand = c(0, 0),
        sec.axis = ggplot2::dup_axis(breaks = rows, labels = evidence)
    )
}

.alikeTogether <- function(logs) {
    logs[is.na(logs)] <- 0
    order(svd(sweep(logs, 2L, colMeans(logs)), nu = 1L, nv = 0L)$u)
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
    top <- pmax(apply(maps, 2L, stats::quantile, 0.995), .Machine$double.xmin)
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
