#' @rdname CamResult-class
#' @export
setMethod("show", "CamResult", function(object) {
    writeLines(.overview(object))
    mixing <- mixingMatrix(object)
    if (is.null(.obstacleToShares(mixing))) {
        shares <- sprintf("%.0f%%", 100 * colMeans(.asShares(mixing)))
        .wrap("Mean shares:", toString(paste(colnames(mixing), shares)))
    }
    .printDoubts(.fitDoubts(object))
    invisible(NULL)
})

#' Diagnostics of a result
#'
#' Shows the evidence for the number of sources, how well each source is
#' supported, and any reason to doubt the model.
#'
#' @inheritParams mixingMatrix
#' @param object A [CamResult-class].
#' @param x A summary, to print.
#'
#' @return A list of class `summary.CamResult`:
#'   * `sources`: a data frame with each source's `meanShare` over the samples;
#'     its `instability`, the mean angle in degrees to its estimates from halves
#'     of the features (`NA` without stability analysis); `nMarkers`, the number
#'     of features that are surely twice as high in it as in any other; and
#'     `purity`, the median dominance of its best ten markers.
#'   * `nmi`: the [nmiTable()].
#'   * `doubts`: sentences about the chosen model, named `structure` (no sign of
#'     a mixture), `axes` (sources confined to single samples), `unstable`,
#'     `flat` (a close runner-up), `range` (k is the first or last candidate) or
#'     `mdl` (description length prefers another k).
#'
#' @examples
#' summary(cam(simulateMixtures("expression")$X, k = 2:4))
#' @export
summary.CamResult <- function(object, k = nSources(object), ...) {
    .checkDots(list(...), caller = summary.CamResult)
    model <- .model(object, k)
    markers <- .markerScores(object, k)
    bySource <- split(markers, markers$source)
    share <- NA_real_
    if (is.null(.obstacleToShares(model$mixing))) {
        share <- colMeans(.asShares(model$mixing))
    }
    sources <- data.frame(
        meanShare = share, instability = model$instability * 180 / pi,
        nMarkers = vapply(bySource, function(own) sum(own$score >= 2), 0L),
        purity = vapply(bySource, function(own) {
            stats::median(utils::head(own$dominance[order(-own$score)], 10L))
        }, numeric(1)),
        row.names = colnames(model$mixing)
    )
    structure(
        list(
            overview = .overview(object), sources = sources,
            nmi = nmiTable(object), doubts = .fitDoubts(object)
        ),
        class = "summary.CamResult"
    )
}

#' @rdname summary.CamResult
#' @export
print.summary.CamResult <- function(x, ...) {
    writeLines(c(x$overview, "", paste0("Sources for k = ", nrow(x$sources))))
    print(x$sources, digits = 2L)
    if (nrow(x$nmi) > 0L) {
        writeLines("")
        filled <- Filter(function(column) !all(is.na(column)), x$nmi)
        print(filled, digits = 3L, row.names = FALSE, na.print = "")
    }
    if (length(x$doubts) > 0L) writeLines("")
    .printDoubts(x$doubts)
    invisible(x)
}

.overview <- function(fit) {
    shape <- dim(.fitData(fit)$values)
    control <- .fitControl(fit)
    candidates <- nmiTable(fit)$k
    c(
        sprintf(
            "CamResult: %d sources in %d features x %d samples",
            nSources(fit), shape[[1L]], shape[[2L]]
        ),
        paste0(
            "Method: ", control$method,
            if (!is.null(control$reestimation)) ", re-estimated",
            if (length(candidates) > 0L) {
                paste0("; k chosen by stability from ", toString(candidates))
            }
        ),
        if (isFALSE(.model(fit)$sectors$optimal)) {
            "The choice of edges is not proved optimal."
        }
    )
}

.printDoubts <- function(doubts) {
    for (doubt in doubts) .wrap("Doubtful:", doubt)
}

.wrap <- function(...) {
    writeLines(strwrap(paste(...), exdent = 2L))
}
