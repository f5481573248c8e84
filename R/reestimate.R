# The noise of edges that were fitted to all the features.
.polishedNoise <- 0.01
# No feature is trusted beyond this, or a few would take all the weight.
.trustedCv <- 0.03

#' Polish a fit by alternating least squares
#'
#' Alternately refits A to the sources and the sources to A, both non-negative,
#' with each feature weighted by its noise. This lets all the features speak,
#' and lowers the residuals.
#'
#' It helps when the starting point is rough, as with a few known markers or
#' profiles from another platform. It need not improve a blind fit: any cone
#' that contains the features fits them equally well, and noise pushes it
#' outwards. A result of [camTissue()] is refused, as it would lose its scale.
#'
#' @inheritParams mixingProportions
#' @inheritParams cam
#' @param maxIterations Integer, the most rounds to run.
#' @param tolerance Number. The rounds stop once no entry of A changes by more
#'   than this share of the largest.
#'
#' @return A [CamResult-class] with the one polished model.
#' @examples
#' mixtures <- simulateMixtures("expression")
#' markers <- list(a = "feature1", b = "feature61", c = "feature121")
#' rough <- camGuided(mixtures$X, markers = markers)
#' mixingAccuracy(mixtures$A, mixingMatrix(rough))
#' mixingAccuracy(mixtures$A, mixingMatrix(reestimate(rough)))
#' @export
reestimate <- function(fit, k = nSources(fit), maxIterations = 10,
    tolerance = 1e-4, nThreads = 1) {
    model <- .model(fit, k)
    if (model$estimator$kind == "tissue") {
        .abort(
            "argument", "Polishing would turn the shares of cells from
            {.fn camTissue} into shares of the signal.", "To adjust them, use
            {.fn calibrateSources}."
        )
    }
    if (anyNA(.sharesOf(model))) {
        .abort("input", "A fit with empty samples cannot be polished. Fit the
            data without them.")
    }
    data <- .fitData(fit)
    control <- .fitControl(fit)
    settings <- list(
        maxIterations = .checkCount(maxIterations, "maxIterations"),
        tolerance = .checkNumber(tolerance, "tolerance", 0)
    )
    control$reestimation <- c(control$reestimation, list(settings))
    compute <- .checkCompute(nThreads)

    rows <- .spreadOut(data$usable, .workingSize(ncol(data$values)))
    x <- .readUsable(data, rows)
    level <- rowMeans(abs(x)) / .magnitude(data) * mean(model$sampleFactor)
    weight <- 1 / (.featureNoise(data, model)[rows] + .trustedCv * level)
    mixing <- .alternate(x, weight, model, control, settings, compute)
    # The evidence of the search no longer describes these sources.
    stale <- c("scores", "coherence", "recurrence", "instability")
    polished <- .newModel(
        data, mixing, model$sampleFactor,
        as.list(model$table[!names(model$table) %in% stale]), model$unit,
        rowSums = model$rowSums
    )
    if (!is.null(model$calibration)) {
        polished <- .calibrated(polished, model$calibration$known)
    }
    .newCamResult(data, list(polished), control, compute = compute)
}

.alternate <- function(x, weight, model, control, settings, compute) {
    mixing <- pmax(model$mixing, 0)
    rowSums <- rowSums(mixing)
    weight <- weight / max(weight, .Machine$double.xmin)
    samples <- t(x * weight)
    for (iteration in seq_len(settings$maxIterations)) {
        sources <- .fitSources(
            x, list(mixing), model$sampleFactor, control$upperBound, compute
        )[[1L]]
        updated <- .cppProject(samples, sources * weight, 1L)$coefficients
        # A source that no feature uses keeps the column that it had.
        unused <- colSums(updated) == 0
        updated[, unused] <- mixing[, unused]
        updated <- mean(rowSums) * .scaleToRowSums(
            updated, rowSums, .polishedNoise, model$sampleFactor
        )
        change <- max(abs(updated - mixing)) / max(mixing)
        mixing[] <- updated
        if (change <= settings$tolerance) break
    }
    mixing
}
