# The refined method for cohorts. The sectors are tight bundles of features, the
# sources are the best of those that are edges, and halves of the samples show
# how many of them other people would have too.

# With this recurrence, a new cohort mostly gives a source half the same
# markers.
.trustedRecurrence <- 2 / 3
# The later a source ranks, the more candidates it was picked from, and the
# better it must recur to raise k: the bar is the square of its rank over this.
.lastRank <- 20
# Halves of fewer samples than this cannot agree on the markers of even a real
# source, so both bars sink in proportion.
.samplesForRecurrence <- 45
# The share of the features, the brightest, held back in a source's signal.
.heldBackSignal <- 0.01

.fitBundles <- function(data, candidates, control, compute) {
    bundles <- .rankedBundles(data, control, compute)
    fitted <- candidates[candidates <= length(bundles$ranked)]
    if (length(fitted) == 0L) .refuseK(length(bundles$ranked), candidates[[1L]])
    following <- .following(bundles, data)
    models <- lapply(fitted, .bundleModel, bundles, following, data, control)
    table <- .scoreBundles(candidates, bundles, data)
    k <- table$k[[which.max(table$support)]]
    list(
        models = models, k = k, table = table,
        notes = .bundleNotes(
            models[[match(k, fitted)]], candidates, data, control
        )
    )
}

# The bundles that recur, best first, without any model: their `members` as rows
# of the data, `abundance`, `recurrence` and any reason to `suspect` them.
.findBundles <- function(data, control, compute) {
    bundles <- .rankedBundles(data, control, compute)
    kept <- bundles$ranked[bundles$evidence$recurs[bundles$ranked]]
    c(bundles$evidence[kept, c("recurrence", "suspect")], list(
        members = bundles$members[kept],
        abundance = bundles$abundance[, kept, drop = FALSE]
    ))
}

# Adds to each bundle's evidence whether it `recurs`, its `worth` as a source
# and any reason to `suspect` it; and adds their `rays`, which of those are
# `edges`, and these `ranked`. An artefact must not take the place of a fainter
# bundle that is sound.
.rankedBundles <- function(data, control, compute) {
    bundles <- .searchBundles(data, control, compute$nThreads)
    evidence <- bundles$evidence
    artefact <- .suspects(bundles$abundance, data, evidence["slight"])
    recurs <- evidence$recurrence >= .trustedRecurrence * .attainable(data)
    # In few samples a real source can have these faults, so it keeps its rank.
    fault <- rep(NA_character_, length(recurs))
    fault[evidence$gradient] <- "is a broad gradient with no markers of its own"
    fault[!recurs] <- "does not recur in halves of the samples"
    bundles$evidence$recurs <- recurs
    bundles$evidence$worth <- evidence$recurrence *
        (is.na(artefact) & !evidence$gradient)
    bundles$evidence$suspect <- ifelse(is.na(artefact), fault, artefact)
    # Of two rays in one direction the last is kept, and the first is better.
    backwards <- rev(seq_along(artefact))
    edges <- sort(backwards[
        .cppEdges(bundles$abundance[, backwards, drop = FALSE], control$tau)
    ])
    c(bundles, list(
        rays = .unitColumns(bundles$abundance * bundles$depth),
        size = lengths(bundles$members), edges = edges,
        ranked = edges[order(!is.na(artefact[edges]))]
    ))
}

.attainable <- function(data) {
    min(length(data$distinct) / .samplesForRecurrence, 1)
}

.bundleModel <- function(k, bundles, following, data, control) {
    chosen <- bundles$ranked[seq_len(k)]
    evidence <- bundles$evidence[chosen, ]
    counted <- .atLeastTwo(is.na(evidence$suspect))
    mixing <- .scaleColumns(
        bundles$abundance[, chosen], .ownSignal(following, chosen, counted)
    )
    angles <- .cppProject(t(bundles$rays), bundles$rays[, chosen], 1L)$angle
    sampleFactor <- .weightFactor(control, nrow(mixing)) / bundles$depth
    .orderedModel(data, sampleFactor, list(
        mixing = mixing * bundles$depth, rowSums = bundles$depth,
        members = bundles$members[chosen], counted = counted,
        suspect = evidence$suspect, coherence = evidence$coherence,
        recurrence = evidence$recurrence,
        instability = rowMeans(bundles$angles)[chosen],
        sectors = c(bundles[.sharedSectors], list(
            chosen = chosen, error = sum(bundles$size * angles), optimal = NA
        ))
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
.scoreBundles <- function(candidates, bundles, data) {
    ranked <- bundles$ranked
    apart <- .anglesApart(.unitColumns(bundles$abundance[, ranked]))
    angles <- bundles$angles[ranked, , drop = FALSE]
    nmi <- apply(angles, 2L, cumsum) / seq_along(ranked) /
        mean(apart[is.finite(apart)])
    gain <- bundles$evidence$worth[ranked] -
        (seq_along(ranked) / .lastRank)^2 * .attainable(data)
    table <- list2DF(list(
        k = candidates, nmi = rowMeans(nmi)[candidates],
        se = apply(nmi, 1L, stats::sd)[candidates] / sqrt(ncol(nmi)),
        drift = cummax(rowMeans(angles) / apply(apart, 1L, min))[candidates],
        support = cumsum(gain)[candidates],
        mdl = rep(NA_real_, length(candidates)),
        note = rep(NA_character_, length(candidates))
    ))
    .markUnfitted(table, is.na(table$support))
}

.bundleNotes <- function(model, candidates, data, control) {
    trusted <- sum(is.na(model$suspect))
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
    atEnd <- length(candidates) > 1L && k == max(candidates)
    c(character(), range = if (atEnd) {
        .format("k = {k} is the most that was tried; a wider range may show
            further, fainter sources.")
    })
}
