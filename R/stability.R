# Runs the random splits, and returns for each k the list of its trials.
.runTrials <- function(problem, nThreads, BPPARAM, verbose) {
    seeds <- .drawSeeds(problem$control$nTrials)
    progress <- .progressBar(length(seeds), verbose)
    trials <- if (is(BPPARAM, "SerialParam")) {
        .cppTrials(problem, seeds, nThreads, progress)
    } else {
        .distributeTrials(problem, seeds, nThreads, BPPARAM, verbose)
    }
    lapply(seq_along(problem$k), function(i) lapply(trials, `[[`, i))
}

# One task per worker, so that each receives the data once.
.distributeTrials <- function(problem, seeds, nThreads, BPPARAM, verbose) {
    nTasks <- min(length(seeds), BiocParallel::bpnworkers(BPPARAM))
    tasks <- split(seeds, ceiling(seq_along(seeds) * nTasks / length(seeds)))
    done <- BiocParallel::bplapply(unname(tasks), .runTrialTask,
        problem = problem, nThreads = nThreads, BPPARAM = BPPARAM
    )
    unlist(done, recursive = FALSE)
}

.runTrialTask <- function(seeds, problem, nThreads) {
    .cppTrials(problem, seeds, nThreads, NULL)
}

# A function that shows how many steps are done, until its caller returns.
.progressBar <- function(total, verbose, envir = parent.frame()) {
    if (!verbose) {
        return(NULL)
    }
    bar <- cli::cli_progress_bar("Stability analysis",
        total = total, .envir = envir
    )
    function(done) {
        cli::cli_progress_update(id = bar, set = min(done, total - 1L))
    }
}

# Eq. 11 is a ratio of means, so its standard error is the delta method's.
.summarizeTrials <- function(trials) {
    between <- vapply(trials, `[[`, numeric(1), "between")
    chance <- vapply(trials, `[[`, numeric(1), "chance")
    if (anyNA(between)) {
        return(.unscored(.format("too few edges in {sum(is.na(between))} of
            {length(trials)} trial{?s}")))
    }
    if (mean(chance) < sqrt(.Machine$double.eps)) {
        return(data.frame(nmi = 0, se = 0, note = "every ray is a source"))
    }
    nmi <- mean(between) / mean(chance)
    spread <- stats::sd(between - nmi * chance)
    data.frame(
        nmi = nmi, se = spread / (mean(chance) * sqrt(length(trials))),
        note = NA_character_
    )
}

.unscored <- function(note) {
    data.frame(nmi = NA_real_, se = NA_real_, note = note)
}
