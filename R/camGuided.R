#' Separate mixtures with prior knowledge
#'
#' Like [cam()], but starting from what you already know: give one of `markers`,
#' `sources` and `mixing`.
#'
#' @inheritParams cam
#' @param markers Known markers: a named list with a vector of feature names per
#'   source, or a GSEABase `GeneSetCollection`. A table with a column of
#'   features and one of sources will do too. Each column of A is a mean of its
#'   markers, weighted by how closely each follows the rest, so a few wrong ones
#'   do no harm. See [calibrateSources()] for shares of cells.
#' @param sources Known profiles, features by sources, on the linear scale and
#'   in any of the containers in [conemix-input]; or the result of
#'   [referenceProfiles()]. Features are matched by name. Each sample is fitted
#'   by weighted least squares over all features as far as the profiles match
#'   it, and by a robust fit to each source's best markers as far as they do
#'   not, as with another platform or a missing type. [sampleTable()] and a
#'   notice say when. The result keeps these profiles, and estimates those of
#'   features that they lack. The shares are in units of the profiles: shares of
#'   cells if the profiles are per cell.
#' @param mixing A known mixing matrix, samples by sources, from which S is
#'   estimated. If its rows sum to one and the samples differ in depth, the rows
#'   are scaled to match, with a notice.
#' @param k Integer, the number of sources if `markers` cover only some. The
#'   others are found blind.
#'
#' @return A [CamResult-class].
#' @seealso [reestimate()]
#' @examples
#' mixtures <- simulateMixtures("expression")
#' camGuided(mixtures$X, sources = mixtures$S)
#' camGuided(mixtures$X, mixing = mixtures$A)
#' camGuided(mixtures$X, markers = list(liver = paste0("feature", 1:9)), k = 3)
#' @export
camGuided <- function(x, markers = NULL, sources = NULL, mixing = NULL,
    k = NULL, assay = 1, control = camControl(), nThreads = 1,
    verbose = interactive(), ..., batch = NULL) {
    .checkDots(list(...), .inputOptions, camGuided)
    given <- !vapply(list(markers, sources, mixing), is.null, logical(1))
    if (sum(given) != 1L) {
        .abort("argument", "Give exactly one of {.arg markers}, {.arg sources}
            and {.arg mixing}. Without any, use {.fn cam}.")
    }
    compute <- .checkCompute(nThreads, verbose = verbose)
    data <- .readMixtures(x, assay, ...,
        minSamples = if (given[[2L]]) 1L else 2L, emptyOk = given[[2L]]
    )
    if (given[[1L]]) .noteCopies(data)
    data <- .removeBatch(data, batch, .checkControl(control)$upperBound)
    prior <- switch(which(given),
        .knownMarkers(markers, data),
        .knownSources(sources, data),
        .knownMixing(mixing, data)
    )
    k <- .checkGuidedK(k, prior)
    control <- .resolveControl(control, prior$method, data, k)
    control$prior <- prior
    .checkMemory(3 * k * nrow(data$values), "Storing the sources")
    .fitGuided(data, k, control, compute)
}

.fitGuided <- function(data, k, control, compute) {
    prior <- control$prior
    model <- switch(prior$method,
        "known markers" = .fitToMarkers(data, k, control, compute),
        "known sources" = .fitToSources(data, control, compute),
        "known mixing" = .fitToMixing(data, prior$mixing, control, compute)
    )
    .newCamResult(data, list(model), control,
        doubts = c(character(), batch = data$batch$doubt)
    )
}

.knownMixing <- function(mixing, data) {
    mixing <- .readMixing(mixing, data)
    list(method = "known mixing", names = colnames(mixing), mixing = mixing)
}

.checkGuidedK <- function(k, prior) {
    nKnown <- length(prior$names)
    k <- if (is.null(k)) nKnown else .checkCount(k, "k")
    if (k < nKnown || (k > nKnown && prior$method != "known markers")) {
        .abort("k", "{.arg k} is {k}, but {nKnown} source{?s} {?is/are} given.
            Only {.arg markers} can leave further sources to be found.")
    }
    .checkK(k)
}

# Each sample counts alike, whatever its depth, unless the user weighs them.
.fitToMixing <- function(data, mixing, control, compute) {
    depth <- rowSums(abs(mixing))
    if (min(mixing) >= 0 && min(depth) > 0) {
        found <- .sampleDepth(data, control, ncol(mixing), mixing = mixing)
        if (found$power == 1 && is.null(data$image)) {
            mixing <- mixing / depth * found$divisor
            depth <- found$divisor
        }
    }
    if (!is.null(data$image) || min(mixing) < 0 || min(depth) == 0) depth[] <- 1
    sampleFactor <- .weightFactor(control, nrow(mixing)) * min(depth) / depth
    .fitModel(data, mixing, sampleFactor, control, compute)
}
