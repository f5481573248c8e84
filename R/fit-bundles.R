# The refined method for cohorts. The sectors are tight bundles of features, and
# the sources are the best of those that are edges. A missed cell type costs
# more than a spare source, so k is the largest candidate, and the sources that
# halves of the samples do not show again are marked as suspect.

# Two halves of the samples must share this much of a source's best markers.
.trustedRecurrence <- 0.5
# Halves of fewer samples than this cannot agree on the markers of even a real
# source, so the bar sinks in proportion.
.samplesForRecurrence <- 45
# The share of the features, the brightest, held back in a source's signal.
.heldBackSignal <- 0.01

.fitBundles <- function(data, candidates, control, compute) {
    bundles <- .rankedBundles(data, control, compute)
    fitted <- candidates[candidates <= length(bundles$ranked)]
    if (length(fitted) == 0L) .refuseK(length(bundles$ranked), candidates[[1L]])
    table <- .scoreBundles(candidates, bundles)
    bundles$ranked <- bundles$ranked[seq_len(max(fitted))]
    following <- .following(bundles, data)
    models <- lapply(fitted, .bundleModel, bundles, following, data, control)
    list(
        models = models, k = max(fitted), table = table,
        notes = .bundleNotes(
            models[[length(models)]], candidates, data, control
        )
    )
}

# The `table` and the `abundance` of the bundles that recur, best first.
.recurringBundles <- function(data, control, compute) {
    bundles <- .rankedBundles(data, control, compute)
    kept <- bundles$ranked[bundles$recurs[bundles$ranked]]
    list(
        table = bundles$table[kept, ],
        abundance = bundles$abundance[, kept, drop = FALSE]
    )
}

# Adds the bundles' `table` of sources, whether each `recurs`, their `sectors`,
# and those that are edges, `ranked`. An artefact must not take the place of a
# fainter bundle that is sound.
.rankedBundles <- function(data, control, compute) {
    bundles <- .searchBundles(data, control, compute$nThreads)
    evidence <- bundles$evidence
    artefact <- .suspects(
        bundles$abundance, data, evidence[c("slight", "gradient")]
    )
    recurs <- evidence$recurrence >= .trustedRecurrence *
        min(length(data$distinct) / .samplesForRecurrence, 1)
    table <- evidence[intersect(names(evidence), names(.sourceColumns))]
    table$origin <- "bundle"
    table$members <- lapply(bundles$edges, `[[`, "rows")
    table$suspect <- replace(
        artefact, is.na(artefact) & !recurs,
        "does not recur in halves of the samples"
    )
    # Of two rays in one direction the last is kept, and the first is better.
    backwards <- rev(seq_along(artefact))
    edges <- sort(backwards[
        .cppEdges(bundles$abundance[, backwards, drop = FALSE], control$tau)
    ])
    c(bundles, list(
        table = table, recurs = recurs,
        ranked = edges[order(!is.na(artefact[edges]))], sectors = list(
            rays = .unitColumns(bundles$abundance * bundles$depth),
            size = lengths(table$members), edges = edges
        )
    ))
}

.bundleModel <- function(k, bundles, following, data, control) {
    chosen <- bundles$ranked[seq_len(k)]
    table <- lapply(bundles$table, `[`, chosen)
    table$counted <- .atLeastTwo(is.na(table$suspect))
    # The models share one list of edges, which is then stored once.
    best <- bundles$ranked
    means <- colMeans(bundles$amounts[, chosen] / bundles$depth, na.rm = TRUE)
    estimator <- .markerEstimator(bundles$edges[best], diag(
        .ownSignal(following, chosen, table$counted) / means, length(best), k
    ))
    mixing <- .sourceAmounts(estimator, bundles$amounts[, best])
    sectors <- bundles$sectors
    angles <- .cppProject(t(sectors$rays), sectors$rays[, chosen], 1L)$angle
    sampleFactor <- .factorsForDepth(bundles$depth, control)
    .largestFirst(.newModel(
        data, mixing, sampleFactor * !is.na(mixing[, 1L]), table, "relative",
        estimator, c(sectors, list(
            chosen = chosen, error = sum(sectors$size * angles), optimal = NA
        )), bundles$depth
    ))
}

# For some features, their `level` and their `cosines` with each bundle.
.following <- function(bundles, data) {
    rows <- .spreadOut(data$usable, .fewestRows)
    x <- .scaleColumns(
        .readUsable(data, rows), 1 / (bundles$depth * .magnitude(data))
    )
    level <- rowMeans(x)
    x <- x - level
    list(
        level = .heldBack(level, .heldBackSignal),
        cosines = .cppProduct(x, .unitColumns(bundles$abundance - 1)) /
            pmax(sqrt(.cppRowSquares(x)), .Machine$double.xmin)
    )
}

# Between people the totals hardly fix the scale. A source's mean share is then
# that of the signal in the features that follow it best, and follow it closely.
.ownSignal <- function(following, chosen, counted) {
    cosines <- following$cosines[, chosen[counted]]
    nearest <- max.col(cosines, "first")
    claims <- following$level *
        pmax(cosines[cbind(seq_along(nearest), nearest)], 0)^4
    signal <- vapply(seq_len(sum(counted)), function(j) {
        sum(claims[nearest == j])
    }, numeric(1))
    signal <- signal + max(signal, .Machine$double.xmin) / 1000
    replace(rep(min(signal), length(chosen)), counted, signal) / sum(signal)
}

# The NMI table. Chance is the angle between two different bundles.
.scoreBundles <- function(candidates, bundles) {
    ranked <- bundles$ranked
    apart <- .anglesApart(.unitColumns(bundles$abundance[, ranked]))
    angles <- bundles$angles[ranked, , drop = FALSE]
    nmi <- apply(angles, 2L, cumsum) / seq_along(ranked) /
        mean(apart[is.finite(apart)])
    table <- list2DF(list(
        k = candidates, nmi = rowMeans(nmi)[candidates],
        se = apply(nmi, 1L, stats::sd)[candidates] / sqrt(ncol(nmi)),
        drift = cummax(rowMeans(angles) / apply(apart, 1L, min))[candidates],
        support = cumsum(bundles$table$recurrence[ranked])[candidates],
        mdl = rep(NA_real_, length(candidates)),
        note = rep(NA_character_, length(candidates))
    ))
    .markUnfitted(table, is.na(table$support))
}

.bundleNotes <- function(model, candidates, data, control) {
    trusted <- sum(is.na(model$table$suspect))
    k <- ncol(model$mixing)
    # The data choose this search only if they show a pattern.
    grave <- if (isTRUE(control$search$asked) &&
        !.showPattern(.relativeDeviations(data))) {
        "The data show no mixture structure: no pattern across the samples
        stands out from the rest, so these bundles may be chance."
    } else if (trusted < 2L) {
        "The data show no mixture structure that can be trusted: of the {k}
        sources, {trusted} {?is/are} above suspicion."
    }
    if (!is.null(grave)) {
        .warn("structure", grave)
        return(c(structure = .format(grave)))
    }
    atEnd <- length(candidates) > 1L && k == max(candidates) && trusted == k
    c(character(), range = if (atEnd) {
        .format("k = {k} is the most that was tried; a wider range may show
            further, fainter sources.")
    })
}
