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

# Noise alone puts its strongest direction at the Marchenko-Pastur edge. Unequal
# weights halve the features' effective number.
.noiseEdge <- function(spectra) {
    .constants$doubts$unequalSamples *
        (1 + sqrt(2 * spectra$nSamples / spectra$nFeatures))^2
}

.doubtStructure <- function(spectra, k) {
    beyondMean <- spectra$byK[spectra$byK$k == 1L, ]
    edge <- .noiseEdge(spectra)
    chosen <- spectra$byK[spectra$byK$k == k, ]
    if (spectra$nSamples > k &&
        chosen$last < .constants$doubts$flattery * edge * chosen$residual &&
        beyondMean$following < edge * beyondMean$residual) {
        .format("The data show no mixture structure: no pattern across the
            samples stands out from the rest. They may hold one source, only
            noise, or as many sources as samples.")
    }
}

.doubtAxes <- function(mixing) {
    onAxis <- apply(abs(.unitColumns(mixing)), 2L, max) >
        cos(.constants$doubts$onAxis)
    if (ncol(mixing) >= nrow(mixing) && mean(onAxis) > 0.5) {
        .format("Most sources are each confined to one sample. Unless those
            samples are pure, there is no mixture structure, or noise has
            pushed the edges onto the axes and k only counts the samples.")
    }
}

.doubtStability <- function(best) {
    unstable <- if (is.na(best$support)) {
        best$nmi > .constants$doubts$nmi
    } else {
        best$drift > .constants$doubts$drift
    }
    if (unstable) "No candidate k is stable across halves of the features."
}

.doubtRunnerUp <- function(best, second) {
    close <- if (is.na(best$support)) {
        second$nmi - best$nmi < sqrt(best$se^2 + second$se^2)
    } else {
        second$support > .constants$doubts$runnerUp * best$support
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
