# Added to relative levels, so that a sample can lack a source.
.bundleOffset <- 0.1

# The refined method for cohorts. The sectors are tight bundles of features, the
# sources are the best of those that are edges, and halves of the features show
# how many recur.
.fitBundles <- function(data, candidates, control, compute) {
    problem <- .prepareBundles(data, control, compute$nThreads)
    found <- .cppFitCones(problem, 0, compute$nThreads)[[1L]]
    sectors <- .bundleSectors(found, problem)
    problem$k <- c(candidates, control$nSectors)
    # There is no close call to wait for, so all the trials are run at once.
    problem$control$nTrials <- min(2L * control$nTrials, control$maxTrials)
    trials <- .runTrials(problem, compute)
    evidence <- .bundleEvidence(
        found, sectors$abundance, trials[[length(trials)]], problem
    )
    evidence$suspect <- .suspects(sectors$abundance, data, evidence)
    ranked <- .trustedFirst(sectors$edges, evidence)
    fitted <- candidates[candidates <= length(ranked)]
    if (length(fitted) == 0L) .refuseK(length(ranked), candidates[[1L]])
    following <- .following(sectors$abundance, data, problem$depth)
    models <- lapply(fitted, function(k) {
        chosen <- ranked[seq_len(k)]
        .bundleModel(chosen, sectors, evidence, following, problem, data)
    })
    table <- .scoreBundles(candidates, trials, evidence$recurrence[ranked])
    k <- table$k[[which.max(table$support)]]
    list(
        models = models, k = k, table = table,
        doubts = .doubtBundles(
            models[[match(k, fitted)]], candidates, data, control
        )
    )
}

# A suspect must not take the place of a fainter bundle that is sound. Those
# that do not recur come last, where the choice of k leaves them out.
.trustedFirst <- function(edges, evidence) {
    evidence <- evidence[edges, ]
    fleeting <- evidence$recurrence < .suspectRecurrence
    edges[order(fleeting, !is.na(evidence$suspect))]
}

# Each bundle's `abundance`, which has a mean of 1, and its ray.
.bundleSectors <- function(found, problem) {
    if (length(found$members) == 0L) .refuseK(1L, 2L)
    abundance <- vapply(
        found$members, .bundleAbundance, numeric(length(problem$depth)), problem
    )
    # Of two rays in one direction the last is kept, and the first is better.
    last <- ncol(abundance)
    edges <- .cppEdges(abundance[, last:1L, drop = FALSE], problem$control$tau)
    list(
        abundance = abundance, edges = sort(last + 1L - edges),
        rays = .unitColumns(abundance * problem$depth),
        size = lengths(lapply(found$members, `[[`, "features")),
        members = found$members,
        closeness = lapply(found$members, function(own) exp(own$weights))
    )
}

# A geometric mean, which no single feature can sway.
.bundleAbundance <- function(members, problem) {
    offset <- .bundleOffset
    weights <- problem$brightness[members$features] * members$weights
    logged <- log(problem$relative[members$features, , drop = FALSE] + offset)
    abundance <- exp(drop(weights %*% logged) / sum(weights)) - offset
    abundance <- pmax(abundance, .Machine$double.eps)
    abundance / mean(abundance)
}

.bundleModel <- function(chosen, sectors, evidence, following, problem, data) {
    abundance <- sectors$abundance[, chosen]
    evidence <- evidence[chosen, ]
    members <- sectors$members[chosen]
    counted <- .atLeastTwo(is.na(evidence$suspect))
    mixing <- .scaleColumns(abundance, .ownSignal(following, chosen, counted))
    angles <- .cppProject(t(sectors$rays), sectors$rays[, chosen], 1L)$angle
    .orderedModel(data, problem$sampleFactor, list(
        mixing = mixing * problem$depth, rowSums = problem$depth,
        members = lapply(members, function(own) problem$rows[own$features]),
        counted = counted, suspect = evidence$suspect,
        coherence = evidence$coherence,
        recurrence = evidence$recurrence, instability = evidence$instability,
        sectors = c(sectors[.sharedSectors], list(
            chosen = chosen, error = sum(sectors$size * angles), optimal = NA
        ))
    ))
}

# A source adds to the support as far as it recurs more often than not.
.scoreBundles <- function(candidates, trials, recurrence) {
    table <- cbind(k = candidates, do.call(
        rbind, lapply(trials[seq_along(candidates)], .summarizeTrials)
    ))
    table$support <- cumsum(
        recurrence - .suspectRecurrence
    )[candidates]
    table$mdl <- NA_real_
    .markUnfitted(table, is.na(table$support))[names(.noSelection())]
}

.doubtBundles <- function(model, candidates, data, control) {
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
