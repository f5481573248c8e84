# The settings of the searches: their defaults, and what the user gave.

.defaults <- list(
    classic = list(
        nRestarts = 20L, nTrials = 30L, maxTrials = 30L, dropFraction = 0.5
    ),
    # Sectors only start the refined corners off, so few restarts are enough.
    refined = list(
        nRestarts = 2L, nTrials = 10L, maxTrials = 80L, dropFraction = 0
    )
)

#' Settings of the algorithm
#'
#' [cam()] is meant to need none of these. A setting left at `NULL` takes the
#' method's default, and a value that you give always wins.
#'
#' @param nSectors Integer, the number of sectors. Default: 30, or for the
#'   refined method three times the largest k if that is more.
#' @param nRestarts Integer, the number of random starts of the clustering.
#'   Default: 20 classic, 2 refined.
#' @param nTrials Integer, the number of random splits in stability analysis.
#'   Default: 30 classic; for the refined cone 6, or up to 80 while the choice
#'   is close. Bundles split the samples instead of the features, 10 times.
#' @param dropFraction Number from 0 to 0.99, the share of smallest-norm
#'   features left out of edge detection. They still get sources. Default:
#'   0.5 classic; 0 refined, which weighs features by their noise instead.
#' @param tau Number, the angle in radians by which a ray must stand out from
#'   the cone of the others to be an edge. Default: 0.001.
#' @param ... Must be empty; the settings below need their full names.
#' @param maxEvaluations Number, the work budget of each branch and bound
#'   search; see [selectEdges()]. Default: a million.
#' @param upperBound Number, the largest value that a source can take. It is 1
#'   by default for methylation beta values, and 100 for percentages.
#' @param sampleWeights Positive numbers, one per sample. A sample's squared
#'   errors count in proportion to its weight. By default the refined method
#'   lowers the weight of samples that are clearly noisier than the rest.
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
    .checkDots(list(...))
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

# The settings that the user gave.
.checkControl <- function(control) {
    if (!is.list(control)) {
        .abort("argument", "{.arg control} must come from {.fn camControl}.")
    }
    unclass(do.call(camControl, unclass(control)))
}

.resolveControl <- function(control, method, data, k = NULL) {
    given <- .checkControl(control)
    classic <- method == "classic"
    control <- utils::modifyList(c(
        list(
            method = method, tau = 0.001, maxEvaluations = 1e6,
            nSectors = max(30L, if (!classic) 3L * k)
        ),
        .defaults[[if (classic) "classic" else "refined"]]
    ), given)
    control$upperBound <- given$upperBound %||% .defaultBound(data)
    control$maxTrials <- given$nTrials %||% control$maxTrials
    if (!is.null(control$sampleWeights)) {
        control$sampleWeights <- as.double(
            .perSample(control$sampleWeights, data, "sampleWeights")
        )
    }
    if (data$range[[2L]] > 1.5 * control$upperBound) {
        .abort(
            "input", "The data reach {signif(data$range[[2L]], 3)}, far above
            {.arg upperBound}, which is {control$upperBound}.",
            "Give the bound in the units of the data."
        )
    }
    control
}
