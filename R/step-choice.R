# Drifts below this do not differ.
.negligibleDrift <- 0.06
# The weights of the spectral gap and of the drift in the support.
.gapPower <- 1/6
.driftPenalty <- 2
# One trial moves the log ratio of two supports by half of this.
.closeCall <- 2.4
# Unequal samples lift the strongest direction of noise by this factor, and
# weighting by the residuals flatters a kept one by this.
.doubtFlattery <- 3
# An edge this near to an axis is confined to that sample.
.doubtOnAxis <- pi/9
# Features that bend this many times more as they are than in logs follow a
# gradient. Mixtures stay near 1, or below.
.doubtBending <- 4
# A model is unstable beyond these.
.doubtNmi <- 0.5
.doubtDrift <- 1/3
# A runner-up with this share of the support does about as well.
.doubtRunnerUpLimit <- 0.8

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

# A close call should not be left to the seed.
.needsTrials <- function(table, nDone, control) {
    if (nDone >= control$maxTrials) {
        return(FALSE)
    }
    support <- sort(table$support, decreasing = TRUE)
    any(log(support[1L] / support[-1L]) < .closeCall / sqrt(nDone))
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
    negligible <- .negligibleDrift
    larger <- vapply(table$k, function(k) min(tried$drift[tried$k > k]), 0)
    spectrum <- spectra$byK[match(table$k, spectra$byK$k), ]
    support <- (larger + negligible) / (table$drift + negligible) *
        (spectrum$last / spectrum$following)^.gapPower *
        exp(-.driftPenalty * table$drift)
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

# Reasons to doubt the chosen model, as sentences named by kind.
.doubtCone <- function(choice, models, spectra, method) {
    mixing <- models[[as.character(choice$k)]]$mixing
    grave <- c(
        structure = .doubtStructure(spectra, choice$k),
        axes = .doubtAxes(mixing)
    )
    if (length(grave) > 0L) .warn("structure", "{grave[[1L]]}")
    scored <- choice$table[!is.na(choice$table$nmi), ]
    if (nrow(scored) == 0L) {
        return(c(character(), grave))
    }
    ranked <- scored[.ranked(scored, method == "classic"), ]
    c(
        character(), grave,
        unstable = .doubtStability(ranked[1L, ]),
        flat = if (nrow(ranked) > 1L) {
            .doubtRunnerUp(ranked[1L, ], ranked[2L, ])
        },
        range = .doubtRange(choice$k, choice$table$k),
        mdl = .doubtMdl(choice$k, scored)
    )
}

.doubtStructure <- function(spectra, k) {
    beyondMean <- spectra$byK[spectra$byK$k == 1L, ]
    edge <- .noiseEdge(spectra)
    chosen <- spectra$byK[spectra$byK$k == k, ]
    if (spectra$nSamples > k &&
        chosen$last < .doubtFlattery * edge * chosen$residual &&
        beyondMean$following < edge * beyondMean$residual) {
        .format("The data show no mixture structure: no pattern across the
            samples stands out from the rest. They may hold one source, only
            noise, or as many sources as samples.")
    }
}

.doubtAxes <- function(mixing) {
    onAxis <- apply(abs(.unitColumns(mixing)), 2L, max) >
        cos(.doubtOnAxis)
    if (ncol(mixing) >= nrow(mixing) && mean(onAxis) > 0.5) {
        .format("Most sources are each confined to one sample. Unless those
            samples are pure, there is no mixture structure, or noise has
            pushed the edges onto the axes and k only counts the samples.")
    }
}

.doubtStability <- function(best) {
    unstable <- if (is.na(best$support)) {
        best$nmi > .doubtNmi
    } else {
        best$drift > .doubtDrift
    }
    if (unstable) "No candidate k is stable across halves of the features."
}

.doubtRunnerUp <- function(best, second) {
    close <- if (is.na(best$support)) {
        second$nmi - best$nmi < sqrt(best$se^2 + second$se^2)
    } else {
        second$support > .doubtRunnerUpLimit * best$support
    }
    if (isTRUE(close)) {
        .format("The curve is flat: k = {second$k} does about as well.")
    }
}

.doubtRange <- function(k, candidates) {
    if (k == max(candidates) || (k == min(candidates) && k > 2L)) {
        .format("k = {k} is at the end of the range; try a wider one.")
    }
}

.doubtMdl <- function(k, scored) {
    shortest <- scored$k[which.min(scored$mdl)]
    if (!is.na(scored$mdl[scored$k == k]) && shortest != k) {
        .format("The criteria disagree: description length prefers k =
            {shortest}.")
    }
}

# Sources add up, so a mixture's features lie flat on the linear scale and bend
# in logs. RNA quality multiplies each feature by its own factor, and does the
# reverse. Where it owns the main direction, the cone's corners are its ends.

.doubtGradient <- function(problem, data, k) {
    bending <- .bendingOverLogs(problem, data, k)
    if (isTRUE(bending > .doubtBending)) {
        doubt <- "The samples seem to differ by a broad gradient that multiplies
            the features, as RNA quality does, where sources would add up. These
            sources may only be its ends."
        .warn("structure", doubt, "Correct for it, or try
            {.code search = \"bundles\"}.")
        c(gradient = .format(doubt))
    }
}

# How many times more the bright features bend as they are than in logs, or NA.
.bendingOverLogs <- function(problem, data, k) {
    samples <- .spreadOut(data$distinct, .mostAxes)
    x <- problem$someRows[, samples, drop = FALSE]
    level <- rowMeans(x)
    kept <- level >= stats::median(level) & rowSums(x <= 0) == 0
    judgeable <- problem$nonNegative && is.null(data$image) &&
        !is.finite(problem$control$upperBound) && ncol(x) > k + 2L &&
        sum(kept) >= .minRowsForShape
    if (!judgeable) {
        return(NA_real_)
    }
    x <- x[kept, ] / level[kept]
    chance <- 1 / nrow(x)
    .bending(x, k - 1L) / (.bending(log(x), k - 1L) + chance)
}

# Of what the main directions leave, the share that follows the square of the
# position along the first. Features with large residuals are held back.
.bending <- function(x, nDirections) {
    x <- .centreColumns(x - rowMeans(x))
    axes <- .cppPrincipalAxes(x, rep(1, nrow(x)))$vectors
    first <- seq_len(nDirections)
    position <- x %*% axes[, first]
    left <- x - tcrossprod(position, axes[, first])
    squares <- .cppRowSquares(left)
    weights <- 1 / sqrt(squares + stats::median(squares) + .Machine$double.eps)
    square <- qr.resid(
        qr(cbind(1, position) * weights), position[, 1L]^2 * weights
    )
    sum(crossprod(.unitColumns(cbind(square)), left * weights)^2) /
        sum(squares * weights^2)
}
