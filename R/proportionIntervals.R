#' Intervals for the proportions
#'
#' Gives the range in which each share is likely to lie, from errors that are
#' measured in the data. Nothing is refitted.
#'
#' @section What the intervals take in:
#' * The scale: each source's factor, as far as the data or a calibration leave
#'   it open. In a cohort this dominates, and the intervals are very wide until
#'   you use [calibrateSources()].
#' * Noise, and variation between people in a source's markers, judged by how
#'   far the sources fail to add up to each sample's total.
#' * An edge that leans towards the other sources, judged by how far its best
#'   markers lie off it.
#' * With known profiles: noise, counting included; how much the fits to many
#'   markers and to the purest disagree; and how poorly the profiles match.
#'   `Other` also has the error of all that is known.
#' * After [camTissue()], how much each type's signal per cell varies between
#'   studies and between samples, judged with each study left out of the fit.
#' * With `measured` samples, the errors seen in them.
#'
#' They leave out a wrong number of sources, markers that are all impure in the
#' same way, and a non-linear response. Before calibration they are intervals
#' for shares of the signal, which differ from shares of cells.
#'
#' @section How often they hold the truth:
#' About as often as they claim in simulations, and in cohorts with known
#' markers. Uncalibrated blind fits of real designed mixtures do worse, and
#' single sets far worse: on arrays of rat tissues the sources add up well, but
#' to shares of the signal that are not the shares that were mixed. Three
#' measured samples cure that. `vignette("benchmarks", package = "conemix")` has
#' the coverage in simulations and on real data.
#'
#' @inheritParams mixingProportions
#' @param level Number, the confidence level.
#' @param nBoot Integer, the number of random draws of the errors.
#' @param nThreads Integer. It has no effect, as the draws are quick.
#' @param verbose Flag, whether to show a progress bar.
#'
#' @return A data frame with a row for each `sample` and `source`, holding the
#'   `proportion` and its `lower` and `upper` bounds.
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' head(proportionIntervals(fit))
#' @export
proportionIntervals <- function(fit, k = nSources(fit), level = 0.9,
    nBoot = 1000, content = NULL, nThreads = 1, verbose = interactive()) {
    k <- .checkCount(k, "k")
    model <- .model(fit, k, sources = FALSE)
    shares <- .sharesOf(model, content = content)
    level <- .checkNumber(level, "level", 0.5, 0.999)
    nBoot <- .checkCount(nBoot, "nBoot", 2L, .limits$repeats)
    compute <- .checkCompute(nThreads, verbose = verbose)
    errors <- .errorModel(fit, k)
    draw <- .shareSampler(errors, .shareFactors(model, content), nBoot)
    nBelow <- max(round((nBoot + 1) * (1 - level) / 2), 1)
    lower <- upper <- shares
    progress <- .progressBar("Intervals", nrow(shares), compute)
    for (i in which(!is.na(rowSums(shares)))) {
        drawn <- draw(i)
        lower[i, ] <- matrixStats::colOrderStats(drawn, which = nBelow)
        upper[i, ] <- -matrixStats::colOrderStats(-drawn, which = nBelow)
        progress(i)
    }
    intervals <- .longForm(shares, .sampleIds(.fitData(fit)), "proportion")
    intervals$lower <- as.vector(pmin(lower, shares))
    intervals$upper <- as.vector(pmax(upper, shares))
    intervals
}

# The errors of a model's amounts, as described in fit-errors.R.
.errorModel <- function(fit, k) {
    model <- .model(fit, k, sources = FALSE)
    if (all(model$table$origin == "mixing")) {
        .abort("argument", "The proportions of this fit were given, not
            estimated, so they have no intervals.")
    }
    errors <- switch(model$estimator$kind,
        tissue = .errorsFromTissue(model),
        reference = .errorsFromReference(model, .fitData(fit)),
        .errorsFromMarkers(model, .fitData(fit), .markerAngles(fit, k))
    )
    if (is.null(model$calibration)) errors else .afterCalibration(errors, model)
}

# A function that gives `n` plausible compositions of one sample. All samples
# share the random numbers, so that like samples get like intervals.
.shareSampler <- function(errors, factors, n) {
    k <- length(factors)
    normal <- function() matrix(stats::rnorm(n * k), n)
    # The size of the errors is itself an estimate.
    size <- sqrt(errors$df / stats::rchisq(n, errors$df))
    axes <- eigen(errors$scale, symmetric = TRUE)
    logFactors <- size * .scaleColumns(normal(), errors$relative) +
        normal() %*% (t(axes$vectors) * sqrt(pmax(axes$values, 0)))
    logFactors <- sweep(logFactors, 2L, log(factors), "+")
    multiplier <- exp(logFactors - apply(logFactors, 1L, max))
    noise <- size * normal()
    function(i) {
        amounts <- rep(errors$amounts[i, ], each = n) +
            .scaleColumns(noise, errors$absolute[i, ])
        amounts <- pmax(amounts, 0) * multiplier
        amounts / pmax(rowSums(amounts), .Machine$double.xmin)
    }
}

# For each source, in radians: the `scatter` of its markers about it, and their
# `offset` towards or away from the other sources. The features that made an
# edge are bound to agree with it, so markers are chosen afresh.
.markerAngles <- function(fit, k) {
    model <- .model(fit, k)
    data <- .fitData(fit)
    markers <- .markerScores(fit, k)
    markers$source[markers$turned] <- NA
    fresh <- .topMarkers(markers, .judgingMarkers)
    edges <- .unitColumns(.zeroFilled(model$mixing) * model$sampleFactor)
    vapply(seq_len(k), function(j) {
        rows <- intersect(fresh[[j]], data$usable)
        # Without markers that could disagree, an edge could point anywhere.
        if (length(rows) < 2L) {
            return(c(1, 0))
        }
        apart <- .unitColumns(t(.readUsable(data, rows)) * model$sampleFactor) -
            edges[, j]
        offset <- qr.fitted(qr(edges), matrixStats::rowMedians(apart))
        c(stats::median(sqrt(colSums(apart^2))), sqrt(sum(offset^2)))
    }, c(scatter = 0, offset = 0))
}
