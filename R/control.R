#' Settings of the algorithm
#'
#' [cam()] is meant to need none of these. A setting left at `NULL` takes the
#' method's default, and a value that you give always wins.
#'
#' @param nSectors Integer, the number of sectors. Classic default: 30.
#' @param nRestarts Integer, the number of random starts of the clustering.
#'   Classic default: 20.
#' @param nTrials Integer, the number of random splits in stability analysis.
#'   Classic default: 30.
#' @param dropFraction Number from 0 to 0.99, the share of smallest-norm
#'   features left out of edge detection. They still get sources. Classic
#'   default: 0.5.
#' @param tau Number, the angle in radians by which a ray must stand out from
#'   the cone of the others to be an edge. Default: 0.001.
#' @param ... Must be empty; the settings below need their full names.
#' @param maxEvaluations Number, the work budget of each branch and bound
#'   search; see [selectEdges()].
#' @param upperBound Number, the largest value that a source can take. Use 1
#'   for methylation beta values.
#' @param sampleWeights Positive numbers, one per sample. A sample's squared
#'   errors count in proportion to its weight.
#'
#' @return A list of class `CamControl`, for the `control` argument of [cam()].
#'
#' @examples
#' mixtures <- simulateMixtures()
#' cam(mixtures$X, k = 3, control = camControl(nSectors = 20))
#' @export
camControl <- function(nSectors = NULL, nRestarts = NULL, nTrials = NULL,
    dropFraction = NULL, tau = NULL, ..., maxEvaluations = NULL,
    upperBound = NULL, sampleWeights = NULL) {
    .checkDots(list(...), known = names(formals(camControl)))
    given <- function(value, check, ...) {
        if (!is.null(value)) check(value, deparse(substitute(value)), ...)
    }
    settings <- list(
        nSectors = given(nSectors, .checkCount, 2L, .limits$sectors),
        nRestarts = given(nRestarts, .checkCount, 1L, .limits$repeats),
        nTrials = given(nTrials, .checkCount, 1L, .limits$repeats),
        dropFraction = given(dropFraction, .checkNumber, 0, 0.99),
        tau = given(tau, .checkNumber, 0, 1),
        maxEvaluations = given(maxEvaluations, .checkNumber, 1),
        upperBound = given(upperBound, .checkNumber, .Machine$double.xmin),
        sampleWeights = given(sampleWeights, .checkPositive)
    )
    structure(Filter(Negate(is.null), settings), class = "CamControl")
}

.defaultControl <- function(method) {
    shared <- list(
        nSectors = 30L, tau = 0.001, maxEvaluations = 1e6, upperBound = Inf
    )
    if (method == "classic") {
        return(c(shared, nRestarts = 20L, nTrials = 30L, dropFraction = 0.5))
    }
    # Sectors only start the refined corners off, so few restarts are enough.
    # The stages are switched off by the ablation benchmark alone.
    c(shared, list(
        nRestarts = 2L, nTrials = 20L, dropFraction = 0,
        stages = c(
            depth = TRUE, sampleNoise = TRUE, margins = TRUE, sharpen = TRUE,
            noiseType = TRUE, variability = TRUE, scalePrior = TRUE
        )
    ))
}

.resolveControl <- function(control, method, nSamples) {
    if (!is.list(control)) {
        .abort("argument", "{.arg control} must come from {.fn camControl}.")
    }
    given <- unclass(do.call(camControl, unclass(control)))
    control <- utils::modifyList(.defaultControl(method), given)
    control$weightsGiven <- !is.null(control$sampleWeights)
    control$sampleWeights <- .checkPositive(
        control$sampleWeights %||% rep(1, nSamples), "sampleWeights", nSamples
    )
    control
}
