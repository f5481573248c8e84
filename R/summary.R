# What a result prints: what was found, what to trust, and what to call next.

#' @rdname CamResult-class
#' @export
setMethod("show", "CamResult", function(object) {
    model <- .model(object, sources = FALSE)
    writeLines(c(.headline(object), "", .sourceLines(object, model), ""))
    .printWrapped(
        .unitNotice(model), .scaleNotice(object),
        .suspectLines(colnames(model$mixing), .blindSuspects(model)),
        sprintf("Caution: %s", .fitDoubts(object)), .methodLines(object),
        paste("Next:", toString(paste0(.nextCalls(object, model), "()")))
    )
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
#'     of the data (`NA` without stability analysis or in shallow counts);
#'     `nMarkers`, the number of features that are surely twice as high in it as
#'     in any other, or that are its members; `purity`, the median dominance of
#'     its best ten markers; and `suspect`, `name` and `kind`. See
#'     [sourceTable()].
#'   * `nmi`: the [nmiTable()].
#'   * `doubts`: sentences about the chosen model, named `structure` (no sign of
#'     a mixture), `axes` (sources confined to single samples), `unstable`,
#'     `flat` (a close runner-up), `range` (k is the first or last candidate),
#'     `mdl` (description length prefers another k) or `batch` (confounded with
#'     composition).
#'   * `bundled`: whether the sources are bundles.
#'   * `ofSignal`: whether the shares are of the measured signal, rather than of
#'     cells or in the units of a calibration, of known profiles or of a known
#'     mixing matrix. See [mixingProportions()].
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
    least <- if (is.null(.leadingMembers(model))) 2 else 1
    sources <- data.frame(
        meanShare = .shownShares(object, model),
        instability = model$table$instability * 180 / pi,
        nMarkers = lengths(.topMarkers(markers, Inf, least)),
        purity = vapply(.topMarkers(markers, 10L), function(rows) {
            stats::median(markers$dominance[rows], na.rm = TRUE)
        }, numeric(1)),
        model$table[c("suspect", "name", "kind")],
        row.names = colnames(model$mixing)
    )
    structure(
        list(
            overview = c(.headline(object), .wrapped(.methodLines(object))),
            sources = sources, nmi = nmiTable(object),
            doubts = .fitDoubts(object), scale = .scaleNotice(object, k),
            bundled = .isBundled(model),
            ofSignal = model$unit %in% c("signal", "relative")
        ),
        class = "summary.CamResult"
    )
}

#' @rdname summary.CamResult
#' @export
print.summary.CamResult <- function(x, ...) {
    sources <- x$sources
    if (all(sources$name == rownames(sources), na.rm = TRUE)) {
        sources$name <- NULL
    }
    writeLines(c(x$overview, "", paste0("Sources for k = ", nrow(sources))))
    shown <- .filledColumns(sources[names(sources) != "suspect"])
    print(shown, digits = 2L, na.print = "")
    .printWrapped(.suspectLines(rownames(sources), sources$suspect))
    if (isTRUE(x$ofSignal) && !all(is.na(sources$meanShare))) {
        .printWrapped(.signalNotice)
    }
    if (NROW(x$nmi) > 0L) {
        writeLines(c("", "Evidence for each k (see nmiTable())"))
        print(.filledColumns(x$nmi),
            digits = 3L, row.names = FALSE, na.print = ""
        )
    }
    if (length(c(x$scale, x$doubts)) > 0L) writeLines("")
    .printWrapped(x$scale, sprintf("Caution: %s", x$doubts))
    invisible(x)
}

.headline <- function(fit) {
    tissue <- .fitControl(fit)$tissue
    c(
        .format("CamResult: {nSources(fit)} sources in
            {nrow(.fitData(fit)$values)} features x
            {ncol(.fitData(fit)$values)} sample{?s}"),
        .wrapped(sprintf("Tissue: %s, %s", tissue$name, tissue$reason))
    )
}

# The overview doubts only those sources that a search proposed.
.blindSuspects <- function(model) {
    replace(model$table$suspect, !model$table$origin %in% .blindOrigins, NA)
}

.suspectLines <- function(sources, reasons) {
    groups <- split(sources, reasons)
    sprintf("Suspect: %s (%s).", vapply(groups, toString, ""), names(groups))
}

# A table of the sources, without the columns that have nothing to say.
.sourceLines <- function(fit, model) {
    called <- colnames(model$mixing)
    found <- model$table
    rows <- seq_along(called)
    shares <- NA
    if (model$unit == "relative") {
        rows <- order(match(found$kind, c("cell type", NA, "programme")))
    } else if (.hasShares(model$mixing)) {
        shares <- replace(
            .describeShares(.sharesOf(model)), .shareFactors(model) == 0, "none"
        )
    }
    # Sources that are called after their cell types need neither column.
    evident <- found$kind %in% "cell type" & found$name == called
    table <- .filledColumns(data.frame(
        source = called, name = replace(found$name, found$name == called, NA),
        kind = if (isTRUE(all(evident))) NA else found$kind,
        suspect = ifelse(is.na(.blindSuspects(model)), NA, "yes"),
        share = shares
    ))
    if (nrow(model$mixing) > 1L) {
        names(table)[names(table) == "share"] <- "mean share (range)"
    }
    lines <- .alignedLines(table[rows, , drop = FALSE])
    room <- getOption("width") - nchar(lines[[1L]], "width") - 2L
    markers <- .memberLines(model, .fitData(fit), room)
    if (any(nzchar(markers))) {
        lines <- paste0(lines, "  ", c("markers", markers[rows]))
    }
    trimws(lines, "right")
}

.alignedLines <- function(table) {
    columns <- Map(function(title, cells) {
        format(c(title, replace(cells, is.na(cells), "")))
    }, names(table), table)
    do.call(paste, c("", unname(columns), sep = "  "))
}

.describeShares <- function(shares) {
    percent <- function(of) 100 * apply(shares, 2L, of, na.rm = TRUE)
    means <- sprintf("%3.0f%%", percent(mean))
    means[percent(mean) > 0 & percent(mean) < 0.5] <- " <1%"
    if (nrow(shares) == 1L) {
        return(means)
    }
    sprintf("%s (%.0f to %.0f)", means, percent(min), percent(max))
}

# Up to four of each source's members, as many as fit into `room` characters.
.memberLines <- function(model, data, room) {
    vapply(model$table$members, function(rows) {
        own <- as.character(rownames(data$values)[utils::head(rows, 4L)])
        toString(own[cumsum(nchar(own, "bytes") + 2L) - 2L <= room])
    }, character(1))
}

.signalNotice <- "Shares are of the measured signal, not of cells or of the
    material that was mixed."

.unitNotice <- function(model) {
    if (!.hasShares(model$mixing)) {
        paste0("There are no shares, as ", .obstacleToShares(model$mixing), ".")
    } else {
        switch(
            model$unit, cells = "Shares are of cells.", signal = .signalNotice
        )
    }
}

.methodLines <- function(fit) {
    control <- .fitControl(fit)
    k <- nmiTable(fit)$k
    if (length(k) > 2L && all(diff(k) == 1L)) k <- paste(min(k), "to", max(k))
    c(
        paste0(
            "Method: ", control$method,
            if (!is.null(control$reestimation)) ", re-estimated",
            if (length(k) > 0L) paste("; k chosen from", toString(k))
        ),
        sprintf("Search: %s, %s", control$search$name, control$search$reason),
        if (isFALSE(.model(fit, sources = FALSE)$sectors$optimal)) {
            "The choice of edges is not proved optimal."
        }
    )
}

.nextCalls <- function(fit, model) {
    c("plot", if (!is.null(.fitData(fit)$image)) {
        c("sourceImages", "plotActivity")
    } else if (model$unit == "relative") {
        c("sourceTable", "relativeAbundance", "testAbundance")
    } else if (!.hasShares(model$mixing)) {
        c("mixingMatrix", "sourceMatrix")
    } else if (.isBlind(model)) {
        c("mixingProportions", "markerFeatures", "summary")
    } else {
        c("mixingProportions", "proportionIntervals", "testAbundance")
    })
}

.filledColumns <- function(table) {
    Filter(function(column) !all(is.na(column)), table)
}

.wrapped <- function(sentences) strwrap(sentences, exdent = 2L)

.printWrapped <- function(...) writeLines(.wrapped(c(...)))
