#' Plot the tests of differences
#'
#' Draws the result of [testSources()] as a volcano plot per source, and that of
#' [testAbundance()] as fold changes with their 95% intervals.
#'
#' @param tests A result of [testSources()] or [testAbundance()], or some of its
#'   rows.
#' @param fdr Number, the false discovery rate up to which a test is marked.
#' @param nLabels Integer, how many of each source's most significant features
#'   to name. Names that would overlap are left out.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' mixtures <- simulateMixtures("expression", nSamples = 30, snr = 30)
#' group <- rep(c("control", "treated"), 15)
#' x <- mixtures$X
#' raised <- 501:520
#' x[raised, ] <- x[raised, ] +
#'     2 * outer(mixtures$S[raised, 2], mixtures$A[, 2] * (group == "treated"))
#' fit <- camGuided(x, mixing = mixtures$A)
#'
#' plotDifferences(testSources(fit, ~group, data.frame(group)))
#' plotDifferences(testAbundance(fit, ~group, data.frame(group)))
#' @export
plotDifferences <- function(tests, fdr = 0.05, nLabels = 3) {
    .checkRequired()
    fdr <- .checkNumber(fdr, "fdr", 0, 1)
    nLabels <- .checkCount(nLabels, "nLabels", 0L)
    has <- function(...) is.data.frame(tests) && all(c(...) %in% names(tests))
    if (!has("source", "logFoldChange", "pValue", "fdr") ||
        !(has("feature") || has("lower", "upper"))) {
        .abort("argument", "{.arg tests} must be a result of {.fn testSources}
            or {.fn testAbundance}, not {(.describe(tests))}.")
    }
    if (all(is.na(tests$pValue))) {
        .abort("argument", "No row of {.arg tests} has a p-value.")
    }
    tests$source <- as.factor(tests$source)
    tests$found <- tests$fdr <= fdr & !is.na(tests$fdr)
    plot <- if (has("feature")) {
        .volcanoes(tests, nLabels) +
            .sourceScale(levels(tests$source), "colour")
    } else {
        .forest(tests)
    }
    plot +
        ggplot2::labs(
            x = "Fold change (log2)",
            caption = paste("Solid: FDR at most", fdr)
        ) +
        .theme(legend.position = "none")
}

.volcanoes <- function(tests, nLabels) {
    tests <- tests[!is.na(tests$pValue), ]
    tests <- tests[order(tests$pValue), ]
    tests$height <- -log10(pmax(tests$pValue, .Machine$double.xmin))
    found <- tests[tests$found, ]
    rank <- stats::ave(seq_len(nrow(found)), found$source, FUN = seq_along)
    counts <- table(found$source)
    titles <- stats::setNames(
        paste0(names(counts), " (", counts, ")"), names(counts)
    )
    ggplot2::ggplot(tests, aes(.data$logFoldChange, .data$height)) +
        ggplot2::geom_point(
            data = tests[!tests$found, ], colour = "grey75", size = 0.5
        ) +
        ggplot2::geom_point(aes(colour = .data$source), found, size = 0.9) +
        ggplot2::geom_text(aes(label = .data$feature), found[rank <= nLabels, ],
            size = 2.6, vjust = -0.6, hjust = "inward", check_overlap = TRUE
        ) +
        ggplot2::facet_wrap(~source, labeller = ggplot2::as_labeller(titles)) +
        ggplot2::scale_y_continuous(
            "p-value (-log10)",
            expand = ggplot2::expansion(c(0.02, 0.15))
        )
}

.forest <- function(tests) {
    ggplot2::ggplot(tests, aes(
        .data$logFoldChange, .data$source,
        xmin = .data$lower, xmax = .data$upper
    )) +
        ggplot2::geom_vline(xintercept = 0, colour = "grey75") +
        ggplot2::geom_linerange(na.rm = TRUE) +
        ggplot2::geom_point(aes(shape = .data$found),
            size = 2.5, fill = "white"
        ) +
        ggplot2::scale_shape_manual(values = c(`TRUE` = 19, `FALSE` = 21)) +
        ggplot2::scale_y_discrete(NULL, limits = rev)
}
