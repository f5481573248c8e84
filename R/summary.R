#' @rdname CamResult-class
#' @export
setMethod("show", "CamResult", function(object) {
    writeLines(.overview(object))
    model <- .model(object, sources = FALSE)
    names <- colnames(model$mixing)
    shares <- .meanShares(model)
    shown <- .shareFactors(model) > 0 & !is.na(shares)
    # A cohort's shares are too loose to lead with, until they are calibrated.
    if (.isBundled(model) && is.null(model$calibration)) {
        .wrap("Sources (see sourceTable()):", toString(names[shown]))
    } else if (any(shown)) {
        labels <- paste(names, sprintf("%.0f%%", 100 * shares))
        unit <- if (.inSignalUnits(object, model)) " (of the measured signal)"
        .wrap("Mean shares:", paste0(toString(labels[shown]), unit))
    }
    suspects <- names[!is.na(model$suspect)]
    if (length(suspects) > 0L) {
        .wrap("Suspect:", toString(suspects))
    }
    .printNotes(.scaleNotice(object, nSources(object)), .fitDoubts(object))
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
#'     of features that are surely twice as high in it as in any other, or
#'     that are in its bundle; `purity`, the median dominance of its best ten
#'     markers; and `suspect`, as in [sourceTable()].
#'   * `nmi`: the [nmiTable()].
#'   * `doubts`: sentences about the chosen model, named `structure` (no sign of
#'     a mixture), `axes` (sources confined to single samples), `unstable`,
#'     `flat` (a close runner-up), `range` (k is the first or last candidate),
#'     `mdl` (description length prefers another k) or `batch` (confounded with
#'     composition).
#'   * `bundled`: whether the sources are bundles.
#'   * `ofSignal`: whether the shares are of the measured signal, rather than in
#'     the units of a calibration, of known profiles or of a known mixing
#'     matrix. See [mixingProportions()].
#'   * `scale`: sentences that say if the data do not fix the shares, or how
#'     they were calibrated. See [calibrateSources()].
#'
#' @examples
#' summary(cam(simulateMixtures("expression")$X, k = 2:4))
#' @export
summary.CamResult <- function(object, k = nSources(object), ...) {
    .checkDots(list(...), caller = summary.CamResult)
    model <- .model(object, k, sources = FALSE)
    markers <- .markerScores(object, k)
    bySource <- split(markers, markers$source)
    bundled <- .isBundled(model)
    sources <- data.frame(
        meanShare = .meanShares(model),
        instability = model$instability * 180 / pi,
        nMarkers = vapply(bySource, function(own) {
            sum(own$score >= if (bundled) 1 else 2)
        }, integer(1)),
        purity = vapply(bySource, function(own) {
            stats::median(utils::head(own$dominance[order(-own$score)], 10L))
        }, numeric(1)),
        suspect = .suspectsOf(model, .fitData(object)),
        row.names = colnames(model$mixing)
    )
    structure(
        list(
            overview = .overview(object), sources = sources,
            nmi = nmiTable(object), doubts = .fitDoubts(object),
            scale = .scaleNotice(object, k), bundled = bundled,
            ofSignal = .inSignalUnits(object, model)
        ),
        class = "summary.CamResult"
    )
}

#' @rdname summary.CamResult
#' @export
print.summary.CamResult <- function(x, ...) {
    writeLines(c(x$overview, "", paste0("Sources for k = ", nrow(x$sources))))
    .printFilled(x$sources, digits = 2L)
    if (isTRUE(x$ofSignal) && !all(is.na(x$sources$meanShare))) {
        .wrap("Shares are of the measured signal, not of cells or of the
            material that was mixed.")
    }
    if (nrow(x$nmi) > 0L) {
        writeLines("")
        .printFilled(x$nmi, digits = 3L, row.names = FALSE)
        if (isTRUE(x$bundled)) {
            .wrap("Bundles of similar merit swap places between halves, which
                raises nmi and drift. The choice rests on support alone.")
        }
    }
    if (length(c(x$scale, x$doubts)) > 0L) writeLines("")
    .printNotes(x$scale, x$doubts)
    invisible(x)
}

.inSignalUnits <- function(fit, model) {
    .scaledByTotals(fit) && is.null(model$calibration)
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
                paste0("; k chosen by stability from ", .asRange(candidates))
            }
        ),
        if (!is.null(control$search)) {
            strwrap(exdent = 2L, paste0(
                "Search: ", control$search$name, ", ", control$search$reason
            ))
        },
        if (isFALSE(.model(fit, sources = FALSE)$sectors$optimal)) {
            "The choice of edges is not proved optimal."
        }
    )
}

.asRange <- function(k) {
    if (length(k) > 2L && all(diff(k) == 1L)) {
        return(paste(min(k), "to", max(k)))
    }
    toString(k)
}

.printFilled <- function(table, ...) {
    filled <- Filter(function(column) !all(is.na(column)), table)
    print(filled, ..., na.print = "")
}

.printNotes <- function(scale, doubts) {
    for (sentence in scale) .wrap(sentence)
    for (doubt in doubts) .wrap("Doubtful:", doubt)
}

.wrap <- function(...) {
    writeLines(strwrap(paste(...), exdent = 2L))
}
