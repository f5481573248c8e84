# The choice of k, by how well the cones of halves of the features agree.

# Drifts below this do not differ.
.negligibleDrift <- 0.06
# The weights, in the support, of the spectral gap, of the drift and of the
# variation that shallow counts have left.
.supportWeights <- c(gap = 1 / 6, drift = 2, left = 40)
# One trial moves the log ratio of two supports by half of this.
.closeCall <- 2.4
# Unless their number is set, trials are added so many at a time.
.trialsAtATime <- 6L

# Returns the chosen `k`, the NMI `table`, and the `cones` with the instability
# and recurrence of their sources.
.chooseK <- function(problem, cones, spectra, compute) {
    if (!problem$control$choosing) {
        return(list(k = problem$k, table = .noSelection(), cones = cones))
    }
    classic <- problem$control$method == "classic"
    halves <- if (classic) problem else .forHalves(problem)
    complete <- if (classic) NA_real_ else .completeness(problem)
    .startBackEnd(compute)
    trials <- .runTrials(halves, compute)
    repeat {
        table <- .scoreCandidates(problem$k, trials, spectra, complete)
        table <- .markUnfitted(table, !table$k %in% names(cones))
        table$support[is.na(table$nmi)] <- NA_real_
        if (!.needsTrials(table, length(trials[[1L]]), problem$control)) break
        trials <- Map(c, trials, .runTrials(halves, compute))
    }
    if (classic) .reportUnprovedTrials(trials)
    for (k in names(cones)) {
        cones[[k]] <- c(cones[[k]], .steadiness(cones[[k]]$mixing, trials[[k]]))
    }
    list(k = table$k[[.ranked(table)[[1L]]]], table = table, cones = cones)
}

# The refined rule compares each k with the next. In the halves, the edges
# only start the corners off, so the swaps are worth their time but the proof
# of optimality is not.
.forHalves <- function(problem) {
    problem$k <- sort(union(problem$k, problem$k + 1L))
    swaps <- 2 * max(problem$k) * problem$control$nSectors
    problem$control$maxEvaluations <- min(problem$control$maxEvaluations, swaps)
    if (problem$control$nTrials < problem$control$maxTrials) {
        problem$control$nTrials <- .trialsAtATime
    }
    problem
}

# In shallow counts no corner is sharp, and the fewest sources are the most
# stable. There a k loses support for the variation that it leaves.
.completeness <- function(problem) {
    if (is.null(problem$counts)) {
        return(1)
    }
    left <- .variationLeft(problem$counts, problem$k)
    exp(-.supportWeights[["left"]] * problem$control$search$shallow * left)
}

# Too few sources are as stable as the right number, and too many are not. So a
# k is supported by how much more every larger k drifts, and to a lesser degree
# by how far its last direction stands above the next and by being stable.
.scoreCandidates <- function(ks, trials, spectra, complete) {
    tried <- cbind(
        k = as.integer(names(trials)),
        do.call(rbind, lapply(trials, .summarizeTrials))
    )
    table <- tried[tried$k %in% ks, ]
    larger <- vapply(ks, function(k) min(tried$drift[tried$k > k], Inf), 0)
    spectrum <- spectra$byK[match(ks, spectra$byK$k), ]
    table$support <- complete *
        (larger + .negligibleDrift) / (table$drift + .negligibleDrift) *
        (spectrum$last / spectrum$following)^.supportWeights[["gap"]] *
        exp(-.supportWeights[["drift"]] * table$drift)
    table$mdl <- .descriptionLength(ks, spectrum$residual, spectra)
    table[names(.noSelection())]
}

# Nats per feature: the residuals, k coefficients of its own, and its part of A.
# It is undefined where k leaves no residual.
.descriptionLength <- function(k, residual, spectra) {
    n <- spectra$nFeatures
    m <- spectra$nSamples
    nats <- (m * log(residual) + k * (log(m) + m * log(n) / n)) / 2
    replace(nats, k >= m, NA_real_)
}

# A close call should not be left to the seed. In shallow counts it is between
# neighbouring k that do equally well.
.needsTrials <- function(table, nDone, control) {
    support <- sort(table$support, decreasing = TRUE)
    close <- .closeCall * (1 - (control$search$shallow %||% 0)) / sqrt(nDone)
    nDone + .trialsAtATime <= control$maxTrials &&
        any(log(support[1L] / support[-1L]) < close)
}

# The rows of the scored candidates, best first. The classic method has no
# support, and takes the least NMI.
.ranked <- function(table) {
    if (all(is.na(table$nmi))) {
        .abort(
            "k", "Stability analysis could not fit any candidate k to halves of
            the features: {table$note[[1L]]}.", "Give one k, or more features."
        )
    }
    if (all(is.na(table$support))) {
        return(order(round(table$nmi, 6L), -table$k, na.last = NA))
    }
    order(-table$support, na.last = NA)
}

.reportUnprovedTrials <- function(trials) {
    proved <- vapply(trials, function(own) {
        all(vapply(own, `[[`, NA, "optimal"))
    }, NA)
    if (!all(proved)) .warnUnproved(names(trials)[!proved], "in some trials ")
}
