# Stability analysis. Returns the chosen `k`, the NMI `table`, and the `cones`
# with the instability and recurrence of their sources.
.chooseK <- function(problem, cones, spectra, compute) {
    if (!problem$control$choosing) {
        return(list(k = problem$k, table = .noSelection(), cones = cones))
    }
    classic <- problem$control$method == "classic"
    halves <- if (classic) problem else .forHalves(problem)
    .startBackEnd(compute)
    trials <- .runTrials(halves, compute)
    repeat {
        table <- .scoreCandidates(problem, trials, names(cones), spectra)
        if (!.needsTrials(table, length(trials[[1L]]), problem$control)) break
        trials <- Map(c, trials, .runTrials(halves, compute))
    }
    if (classic) .reportUnprovedTrials(trials)
    for (k in names(cones)) {
        cones[[k]] <- c(cones[[k]], .steadiness(cones[[k]]$mixing, trials[[k]]))
    }
    list(
        k = table$k[[.ranked(table, classic)[[1L]]]], table = table,
        cones = cones
    )
}

.scoreCandidates <- function(problem, trials, fittedK, spectra) {
    tried <- cbind(
        k = as.integer(names(trials)),
        do.call(rbind, lapply(trials, .summarizeTrials))
    )
    table <- tried[tried$k %in% problem$k, ]
    table <- .markUnfitted(table, !table$k %in% fittedK)
    table$support <- if (problem$control$method == "classic") {
        NA_real_
    } else {
        .support(table, tried, spectra)
    }
    table$mdl <- .descriptionLength(table$k, spectra)
    table[names(.noSelection())]
}

.markUnfitted <- function(table, unfitted) {
    table[unfitted, c("nmi", "se")] <- NA_real_
    table$note[unfitted] <- "the data's cone has too few edges"
    table
}

# A close call should not be left to the seed.
.needsTrials <- function(table, nDone, control) {
    if (nDone >= control$maxTrials) {
        return(FALSE)
    }
    support <- sort(table$support, decreasing = TRUE)
    any(log(support[1L] / support[-1L]) < .constants$k$closeCall / sqrt(nDone))
}

# The refined rule compares each k with the next. In the halves, the edges
# only start the corners off, so the swaps are worth their time but the proof
# of optimality is not.
.forHalves <- function(problem) {
    problem$k <- sort(union(problem$k, problem$k + 1L))
    swaps <- 2 * max(problem$k) * problem$control$nSectors
    problem$control$maxEvaluations <- min(problem$control$maxEvaluations, swaps)
    problem
}

# Too few sources are as stable as the right number, and too many are not. So a
# k is supported by how much more every larger k drifts, and to a lesser degree
# by how far its last direction stands above the next and by being stable.
.support <- function(table, tried, spectra) {
    constants <- .constants$k
    negligible <- constants$negligibleDrift
    larger <- vapply(table$k, function(k) min(tried$drift[tried$k > k]), 0)
    spectrum <- spectra$byK[match(table$k, spectra$byK$k), ]
    support <- (larger + negligible) / (table$drift + negligible) *
        (spectrum$last / spectrum$following)^constants$gapPower *
        exp(-constants$driftPenalty * table$drift)
    replace(support, is.na(table$nmi), NA_real_)
}

# The rows of the scored candidates, best first.
.ranked <- function(table, classic) {
    if (all(is.na(table$nmi))) {
        .abort(
            "k", "Stability analysis could not fit any candidate k to halves of
            the features: {table$note[[1L]]}.", "Give one k, or more features."
        )
    }
    if (classic) {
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

# Nats per feature: the residuals, k coefficients of its own, and its part of A.
# It is undefined where k leaves no residual.
.descriptionLength <- function(k, spectra) {
    n <- spectra$nFeatures
    m <- spectra$nSamples
    residual <- spectra$byK$residual[match(k, spectra$byK$k)]
    nats <- (m * log(residual) + k * (log(m) + m * log(n) / n)) / 2
    replace(nats, k >= m, NA_real_)
}
