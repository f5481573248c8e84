.simplexShapes <- c(
    "Sector ray" = 3, "Detected edge" = 1, "Chosen edge" = 16, Truth = 5
)

#' Plot the scatter simplex
#'
#' Shows the cross-section of the cone that the features fill, as in the paper's
#' Fig. 3: a feature of one source lies at that source's corner. Corners that
#' features crowd towards are well supported.
#'
#' With three sources the picture is exact. With more, the corners are spread on
#' a circle and each feature is drawn at the weighted mean of its sources, so
#' overlaps can be accidents. With two, the vertical axis is brightness. With
#' more sources than samples, the first two directions of the cross-section are
#' drawn. After [camTissue()], a feature is placed by the parts of its signal
#' that the types give, not by its level per cell.
#'
#' @inheritParams mixingProportions
#' @param truth A mixing matrix to mark for comparison, samples by sources.
#'   Named rows are matched to the samples by name.
#' @param maxPoints Integer, the most features to draw. With more than two
#'   sources they come from the brighter half, and from the best markers.
#'
#' @return A ggplot object.
#' @family plots
#' @examples
#' mixtures <- simulateMixtures()
#' plotSimplex(cam(mixtures$X, k = 3, method = "classic"), truth = mixtures$A)
#' @export
plotSimplex <- function(fit, k = nSources(fit), truth = NULL,
    maxPoints = 5000) {
    model <- .model(fit, k)
    names <- colnames(model$mixing)
    # A source that no sample has is no corner.
    present <- colSums(model$mixing != 0, na.rm = TRUE) > 0L
    model$mixing <- model$mixing[, present, drop = FALSE]
    if (sum(!is.na(model$mixing[, 1L])) < 2L || sum(present) < 2L) {
        .abort("argument", "A simplex needs at least two samples and sources.")
    }
    # Per cell, a rare type's noise would draw every feature towards it.
    if (model$estimator$kind == "tissue") {
        model$mixing <- .abundanceOf(model) * model$rowSums
    }
    place <- .simplexLayout(model)
    rows <- .featuresToDraw(fit, k, .checkCount(maxPoints, "maxPoints"))
    data <- .fitData(fit)
    x <- .readUsable(data, rows) / .magnitude(data)
    points <- place(t(x))
    corners <- cbind(place(model$mixing), source = colnames(model$mixing))
    if (!is.null(truth)) {
        if (is.null(dim(truth))) truth <- as.matrix(truth)
        truth <- .asMatrix(.perSampleTable(truth, data, "truth"), "truth")
    }
    marks <- .simplexMarks(model, truth, place)
    if (sum(present) == 2L) {
        points$y <- log10(sqrt(rowMeans(x^2))) + log10(.magnitude(data))
        corners$y <- max(points$y)
        marks$y <- rep(min(points$y), nrow(marks))
    }
    ggplot2::ggplot(mapping = aes(.data$x, .data$y)) +
        ggplot2::geom_point(
            data = stats::na.omit(points), colour = "grey55", size = 0.8,
            stroke = 0, alpha = min(1, 40 / sqrt(nrow(points)))
        ) +
        .simplexOutline(corners) +
        ggplot2::geom_point(
            aes(colour = .data$source),
            data = corners, size = 4.5
        ) +
        ggplot2::geom_point(aes(shape = .data$kind), data = marks, size = 2.2) +
        .sourceScale(names, "colour", corners$source) +
        ggplot2::scale_shape_manual(name = NULL, values = .simplexShapes) +
        ggplot2::guides(colour = ggplot2::guide_legend(order = 1L)) +
        .simplexFrame(corners, marks)
}

# The brighter half says most about the shape, unless brightness has an axis of
# its own. Markers keep a dim source in view.
.featuresToDraw <- function(fit, k, maxPoints) {
    data <- .fitData(fit)
    factor <- .model(fit, k, sources = FALSE)$sampleFactor / .magnitude(data)
    nMarkers <- min(maxPoints, length(data$usable)) %/% (10L * k)
    markers <- unlist(.topMarkers(.markerScores(fit, k), nMarkers))
    bright <- .brightRows(data, factor, if (k == 2L) 0 else 0.5)
    drawn <- c(markers, .spreadOut(bright, maxPoints - length(markers)))
    intersect(data$usable, drawn)
}

# A function that gives the x and y of vectors, one per column.
.simplexLayout <- function(model) {
    filled <- !is.na(model$mixing[, 1L])
    weigh <- function(x) (x * model$sampleFactor)[filled, , drop = FALSE]
    edges <- weigh(model$mixing)
    k <- ncol(edges)
    parts <- svd(edges)
    kept <- parts$d > 1e-7 * parts$d[[1L]]
    inverse <- parts$v[, kept, drop = FALSE] %*%
        (t(parts$u[, kept, drop = FALSE]) / parts$d[kept])
    turn <- pi / 2 - 2 * pi * (seq_len(k) - 1L) / k
    positions <- if (k == 2L) {
        cbind(c(0, 1), 0)
    } else if (all(kept) && k <= nrow(edges)) {
        cbind(cos(turn), sin(turn))
    } else {
        unit <- .scaleColumns(edges, 1 / pmax(colSums(inverse %*% edges), 0.01))
        plane <- svd(unit - rowMeans(unit), nu = 2L)$u
        crossprod(edges, plane) / max(abs(edges))
    }
    function(vectors) {
        shares <- inverse %*% weigh(vectors)
        total <- colSums(shares)
        xy <- crossprod(shares, positions) / ifelse(total > 0, total, NA)
        data.frame(x = unname(xy[, 1L]), y = unname(xy[, 2L]))
    }
}

.simplexMarks <- function(model, truth, place) {
    sectors <- model$sectors
    kind <- rep("Sector ray", length(sectors$size))
    kind[sectors$edges] <- "Detected edge"
    kind[sectors$chosen] <- "Chosen edge"
    vectors <- cbind(sectors$rays, truth)
    kind <- c(kind, rep("Truth", ncol(vectors) - length(kind)))
    kind <- factor(kind, names(.simplexShapes))
    stats::na.omit(cbind(place(vectors), kind = kind))
}

.simplexOutline <- function(corners) {
    if (nrow(corners) == 2L) {
        return(ggplot2::geom_vline(xintercept = corners$x, colour = "grey30"))
    }
    corners <- stats::na.omit(corners)
    ggplot2::geom_polygon(
        data = corners[grDevices::chull(corners$x, corners$y), ], fill = NA,
        colour = "grey30", linewidth = 0.4
    )
}

# The view is set by the corners, as noise throws a few features very far.
.simplexFrame <- function(corners, marks) {
    limits <- function(axis) {
        grDevices::extendrange(c(corners[[axis]], marks[[axis]]), f = 0.1)
    }
    if (nrow(corners) > 2L) {
        return(list(
            ggplot2::coord_equal(xlim = limits("x"), ylim = limits("y")),
            ggplot2::theme_void()
        ))
    }
    list(
        ggplot2::coord_cartesian(xlim = limits("x")),
        ggplot2::labs(
            x = paste("Share from", corners$source[[2L]]),
            y = "Brightness (log10)"
        ),
        .theme()
    )
}
