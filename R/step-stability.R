# Stability analysis: the choice of k, by how well the cones of random halves of
# the features agree.

# Drifts below this do not differ.
.negligibleDrift <- 0.06
# The weights, in the support, of the spectral gap, of the drift and of the
# variation that a k leaves in shallow counts.
.supportWeights <- c(gap = 1 / 6, drift = 2, left = 25)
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
    .startBackEnd(compute)
    trials <- .runTrials(halves, compute)
    repeat {
        table <- .scoreCandidates(problem, trials, spectra)
        table <- .markUnfitted(table, !table$k %in% names(cones))
        table$support[classic | is.na(table$nmi)] <- NA_real_
        if (!.needsTrials(table, length(trials[[1L]]), problem$control)) break
        trials <- Map(c, trials, .runTrials(halves, compute))
    }
    proved <- vapply(trials, function(own) {
        all(vapply(own, `[[`, NA, "optimal"))
    }, NA)
    if (classic && !all(proved)) {
        .warnUnproved(names(trials)[!proved], "in some trials ")
    }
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

# Too few sources are as stable as the right number, and too many are not. So a
# k is supported by how much more every larger k drifts, and to a lesser degree
# by how far its last direction stands above the next and by being stable. In
# shallow counts no corner is sharp and the fewest sources are the most stable,
# so there a k must also leave little of what the largest k would explain.
.scoreCandidates <- function(problem, trials, spectra) {
    ks <- problem$k
    tried <- cbind(
        k = as.integer(names(trials)),
        do.call(rbind, lapply(trials, .summarizeTrials))
    )
    table <- tried[tried$k %in% ks, ]
    larger <- vapply(ks, function(k) min(tried$drift[tried$k > k], Inf), 0)
    spectrum <- spectra$byK[match(ks, spectra$byK$k), ]
    # A direction counts only by what it has beyond the strongest one of noise,
    # which Marchenko and Pastur's law gives.
    following <- spectra$byK$following
    noise <- (1 + sqrt(spectra$nSamples / spectra$nFeatures))^2 *
        min(spectra$byK$residual)
    excess <- pmax(following - max(noise, min(following)), 0)
    left <- vapply(ks, function(k) sum(excess[spectra$byK$k >= k]), 0) /
        max(sum(excess), .Machine$double.xmin)
    shallow <- problem$control$search$shallow %||% 0
    table$support <- exp(-.supportWeights[["left"]] * shallow * left) *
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

# Runs the random splits, and returns for each k the list of its trials.
.runTrials <- function(problem, compute) {
    seeds <- .drawSeeds(problem$control$nTrials)
    progress <- .progressBar("Stability analysis", length(seeds), compute)
    trials <- if (is.null(compute$backEnd)) {
        .cppTrials(problem, seeds, compute$nThreads, progress)
    } else {
        .distributeTrials(problem, seeds, compute)
    }
    byK <- lapply(seq_along(problem$k), function(i) lapply(trials, `[[`, i))
    stats::setNames(byK, problem$k)
}

# One task per worker, so that each receives the data once.
.distributeTrials <- function(problem, seeds, compute) {
    problem[c("someRows", "counts")] <- NULL
    nTasks <- min(length(seeds), BiocParallel::bpnworkers(compute$backEnd))
    tasks <- split(seeds, ceiling(seq_along(seeds) * nTasks / length(seeds)))
    done <- .keepingRandomState(BiocParallel::bplapply(
        unname(tasks), .runTrialTask,
        problem = problem, nThreads = compute$nThreads,
        BPPARAM = compute$backEnd
    ))
    unlist(done, recursive = FALSE)
}

.runTrialTask <- function(seeds, problem, nThreads) {
    .cppTrials(problem, seeds, nThreads, NULL)
}

# One k's row of the NMI table. A trial in which a half has too few edges did
# not reproduce the model, and counts as no better than chance.
.summarizeTrials <- function(trials) {
    between <- vapply(trials, `[[`, numeric(1), "between")
    chance <- vapply(trials, `[[`, numeric(1), "chance")
    failed <- is.na(between)
    row <- list2DF(list(
        nmi = NA_real_, se = NA_real_,
        drift = mean(vapply(trials, .drift, numeric(1))), note = NA_character_
    ))
    if (any(failed)) {
        row$note <- .format("too few edges in {sum(failed)} of {length(trials)}
            trial{?s}")
    }
    if (mean(failed) > 0.5) {
        return(row)
    }
    # With no more rays than sources, even chance agrees exactly.
    chance <- pmax(chance, sqrt(.Machine$double.eps))
    between[failed] <- chance[failed] <- mean(chance[!failed])
    row$nmi <- mean(between) / mean(chance)
    # Eq. 11 is a ratio of means, so this is the delta method's standard error.
    row$se <- stats::sd(between - row$nmi * chance) /
        (mean(chance) * sqrt(length(trials)))
    row
}

# How far the least stable source moves between the halves, as a multiple of its
# distance to the nearest other source. One spurious source hardly raises NMI,
# which averages over all of them.
.drift <- function(trial) {
    most <- 2
    if (is.na(trial$between)) {
        return(most)
    }
    apart <- .anglesApart(trial$first)
    min(max(.cppMatch(trial$first, trial$second)$angles / apart), most)
}

# Each source's mean angle to its counterparts in the halves, and how often they
# lie less than halfway to another source.
.steadiness <- function(mixing, trials) {
    halves <- unlist(lapply(trials, `[`, c("first", "second")), FALSE)
    halves <- Filter(function(half) ncol(half) > 0L, halves)
    if (length(halves) > 0L) {
        angles <- vapply(halves, function(half) {
            .cppMatch(mixing, half)$angles
        }, numeric(ncol(mixing)))
        reach <- apply(.anglesApart(mixing), 1L, min) / 2
        list(
            instability = rowMeans(angles),
            recurrence = rowMeans(angles < reach)
        )
    }
}

.anglesApart <- function(units) {
    apart <- acos(pmax(pmin(crossprod(units), 1), -1)) + .Machine$double.eps
    diag(apart) <- Inf
    apart
}

.markUnfitted <- function(table, unfitted) {
    table[unfitted, c("nmi", "se")] <- NA_real_
    table$note[unfitted] <- "the data's cone has too few edges"
    table
}

.noSelection <- function() {
    list2DF(list(
        k = integer(), nmi = numeric(), se = numeric(), drift = numeric(),
        support = numeric(), mdl = numeric(), note = character()
    ))
}
