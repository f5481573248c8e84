# A samples-by-sources matrix with one row per entry.
.longForm <- function(values, samples, name) {
    long <- data.frame(
        sample = samples[row(values)],
        source = factor(colnames(values), colnames(values))[col(values)]
    )
    long[[name]] <- as.vector(values)
    long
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

# Samples by their leading source and then by its share, which shows gradients.
.sampleOrder <- function(mixing) {
    shares <- mixing / pmax(rowSums(abs(mixing)), .Machine$double.xmin)
    order(max.col(shares, "first"), -apply(shares, 1L, max))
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
