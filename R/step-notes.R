# Notes of caution on the model that a cone search chose, as sentences named by
# their kind.

# Weighting features by their residuals lifts a direction of noise that is kept
# in the subspace by up to this factor.
.keptNoise <- 3
# An edge at less than this angle to an axis is confined to that sample.
.axisAngle <- pi / 9
# Features that bend this many times more as they are than in logs follow a
# gradient. Mixtures stay at about 1, or below.
.gradientBending <- 6
# A model is unstable beyond these.
.unstable <- c(nmi = 0.5, drift = 1 / 3)
# A runner-up with this share of the support does about as well.
.closeRunnerUp <- 0.8

.coneNotes <- function(choice, models, spectra, control) {
    grave <- c(
        structure = .noteStructure(spectra, choice$k),
        axes = .noteAxes(models[[as.character(choice$k)]]$mixing)
    )
    if (length(grave) > 0L) .warn("structure", "{grave[[1L]]}")
    notes <- c(character(), grave, .notesOnK(choice$table))
    # These two judge the corners, which shallow counts only start from.
    shallow <- isTRUE(control$search$shallow > 0.5)
    notes[!(shallow & names(notes) %in% c("unstable", "mdl"))]
}

.noteStructure <- function(spectra, k) {
    beyondMean <- spectra$byK[spectra$byK$k == 1L, ]
    edge <- .noiseEdge(spectra)
    chosen <- spectra$byK[spectra$byK$k == k, ]
    if (spectra$nSamples > k &&
        chosen$last < .keptNoise * edge * chosen$residual &&
        beyondMean$following < edge * beyondMean$residual) {
        .format("The data show no mixture structure: no pattern across the
            samples stands out from the rest. They may hold one source, only
            noise, or as many sources as samples.")
    }
}

.noteAxes <- function(mixing) {
    onAxis <- apply(abs(.unitColumns(mixing)), 2L, max) >
        cos(.axisAngle)
    if (ncol(mixing) >= nrow(mixing) && mean(onAxis) > 0.5) {
        .format("Most sources are each confined to one sample. Unless those
            samples are pure, there is no mixture structure, or noise has
            pushed the edges onto the axes and k only counts the samples.")
    }
}

.notesOnK <- function(table) {
    if (nrow(table) == 0L) {
        return(NULL)
    }
    ranked <- table[.ranked(table), ]
    best <- ranked[1L, ]
    second <- ranked[2L, ]
    if (is.na(best$support)) {
        unstable <- best$nmi > .unstable[["nmi"]]
        flat <- second$nmi - best$nmi < sqrt(best$se^2 + second$se^2)
    } else {
        unstable <- best$drift > .unstable[["drift"]]
        flat <- second$support > .closeRunnerUp * best$support
    }
    shortest <- ranked$k[which.min(ranked$mdl)]
    c(
        unstable = if (unstable) {
            "The sources are not stable across halves of the features."
        },
        flat = if (isTRUE(flat)) {
            .format("The curve is flat: k = {second$k} does about as well.")
        },
        range = if (best$k %in% c(max(table$k), setdiff(min(table$k), 2L))) {
            .format("k = {best$k} is at the end of the range; try a wider one.")
        },
        mdl = if (!is.na(best$mdl) && shortest != best$k) {
            .format("The criteria disagree: description length prefers k =
                {shortest}.")
        }
    )
}

# Sources add up, so a mixture's features lie flat on the linear scale and bend
# in logs. RNA quality multiplies each feature by its own factor, and does the
# reverse. Where it owns the main direction, the cone's corners are its ends.
.noteGradient <- function(problem, data, k) {
    bending <- .bendingOverLogs(problem, data, k)
    if (isTRUE(bending > .gradientBending)) {
        note <- "The samples seem to differ by a broad gradient that multiplies
            the features, as RNA quality does, where sources would add up. These
            sources may only be its ends."
        .warn("structure", note, "Correct for it, or try
            {.code search = \"bundles\"}.")
        c(gradient = .format(note))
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
