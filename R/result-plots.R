# What the plots share: colours, the theme and the layout of samples.

# Okabe and Ito's colours, then others that differ from them in lightness too.
.palette <- c(
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442",
    "#8C6D31", "#882255", "#A6DBA0", "#7B52D3", "#000000", "#FBC4C4", "#1B4D3E"
)
# The names of more samples than this cannot be read.
.namedSamples <- 40L

# A samples-by-sources matrix with one row per entry.
.longForm <- function(values, samples, name) {
    long <- data.frame(
        sample = samples[row(values)],
        source = factor(colnames(values), colnames(values))[col(values)]
    )
    long[[name]] <- as.vector(values)
    long
}

# The same for an axis of samples in this `order`, with each one's `group`.
.alongSamples <- function(values, name, data, order, group) {
    ids <- make.unique(.sampleIds(data))
    long <- .longForm(values, factor(ids, ids[order]), name)
    if (!is.null(group)) long$group <- .perSample(group, data, "group")
    long
}

# Sources that are not `shown` keep their colours, but leave the legend.
.sourceScale <- function(names, aesthetics, shown = names) {
    rest <- names %in% c("Tumour", "Other")
    colours <- c(.palette, grDevices::hcl.colors(length(names) + 1L, "Dark 2"))
    colours <- colours[pmax(cumsum(!rest), 1L)]
    colours[rest] <- c("grey75", "grey45")[seq_len(sum(rest))]
    ggplot2::scale_colour_manual(
        name = "Source", values = stats::setNames(colours, names),
        limits = intersect(names, as.character(shown)), aesthetics = aesthetics
    )
}

.theme <- function(...) {
    ggplot2::theme_bw() + ggplot2::theme(
        panel.grid = ggplot2::element_blank(),
        strip.background = ggplot2::element_blank()
    ) + ggplot2::theme(...)
}

.sampleAxis <- function(nSamples) {
    ggplot2::theme(
        axis.ticks.x = ggplot2::element_blank(),
        axis.text.x = if (nSamples > .namedSamples) {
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
