# Fits to random halves of the features, and how well they agree.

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

.halvesOf <- function(trials) {
    halves <- unlist(lapply(trials, `[`, c("first", "second")), FALSE)
    Filter(function(half) ncol(half) > 0L, halves)
}

# Each source's mean angle to its counterparts in the halves, and how often they
# lie less than halfway to another source.
.steadiness <- function(mixing, trials) {
    halves <- .halvesOf(trials)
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
