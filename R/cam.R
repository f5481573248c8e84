#' Separate mixtures into their sources
#'
#' Given only `x = S %*% t(A)`, Convex Analysis of Mixtures estimates the mixing
#' matrix A, the non-negative sources S and their number. Seen across the
#' samples, the features fill a cone whose edges are the columns of A. This
#' needs some features that come mainly from one source, and samples that differ
#' in composition.
#'
#' @section Methods:
#' Both methods cluster the features into sectors, detect the edges of the
#' sectors' cone, and pick the k edges that fit best.
#'
#' `"classic"` is the published algorithm. It scales each sample to unit sum
#' (unless some sum to about zero or less), drops the dimmer half of the
#' features, and gives every source the same sum. It chooses the k with the
#' least normalised model instability (NMI).
#'
#' `"refined"` learns the noise from the data, searches within the signal
#' subspace, and moves each edge out to the purest features. Its models are
#' stable with too few sources as well, so it chooses the k after which
#' stability breaks down. `vignette("method", package = "conemix")` explains
#' each stage.
#'
#' @section Reproducibility:
#' Randomness comes from R's stream, so [set.seed()] reproduces a fit whatever
#' `nThreads` and `BPPARAM` are. Another processor or BLAS rounds differently,
#' which can lead the clustering to another, equally good, optimum.
#'
#' @param x The mixtures, features in rows and samples in columns, on the linear
#'   scale: a matrix, data frame, `SummarizedExperiment`, image series or
#'   another of the containers in [conemix-input].
#' @param k Integer vector. One number fits that many sources and skips
#'   stability analysis. Several are candidates, and each one's model stays in
#'   the result. `NULL` means 2 to 8, cut to what the data allow.
#' @param method String, `"refined"` or `"classic"`.
#' @param assay String or integer, the assay to use if `x` has several.
#' @param control Settings from [camControl()].
#' @param nThreads Integer, the number of threads, in each worker if there are
#'   several.
#' @param BPPARAM A BiocParallel back end that shares out the trials of
#'   stability analysis. On one computer, `nThreads` is faster.
#' @param verbose Flag, whether long work shows a progress bar. For trials on a
#'   parallel back end, use that back end's `progressbar` instead.
#' @param ... The options `logBase`, `pseudocount`, `mask` and `baseline`; see
#'   [conemix-input].
#'
#' @return A [CamResult-class], with the sources in order of decreasing share.
#'
#' @references Zhu Y, Wang N, Miller DJ, Wang Y. Convex Analysis of Mixtures for
#'   Separating Non-negative Well-grounded Sources. Equation numbers in these
#'   pages are the paper's.
#' @seealso [mixingProportions()], [markerFeatures()] and
#'   [summary()][summary.CamResult] to read the result; [camGuided()] to use
#'   what you already know.
#' @examples
#' mixtures <- simulateMixtures("expression")
#' fit <- cam(mixtures$X, k = 2:5)
#' fit
#' head(mixingProportions(fit))
#' @export
cam <- function(x, k = NULL, method = c("refined", "classic"), assay = 1,
    control = camControl(), nThreads = 1, BPPARAM = SerialParam(),
    verbose = interactive(), ...) {
    .checkDots(list(...), .inputOptions, cam)
    method <- .checkChoice(method, "method", c("refined", "classic"))
    k <- .checkK(k)
    compute <- .checkCompute(nThreads, BPPARAM, verbose)
    data <- .readMixtures(x, assay, ...)
    .noteTwins(data)
    .fitBlind(data, k, .resolveControl(control, method, data, k), compute)
}

.fitBlind <- function(data, k, control, compute) {
    largestK <- .largestK(data, control)
    candidates <- .candidates(k, largestK)
    .checkMemory(
        (sum(candidates) + 2 * max(candidates)) * nrow(data$values),
        "Storing the sources"
    )
    feasible <- candidates[candidates <= largestK$k]
    refined <- .prepareRefined(data, control, feasible, compute$nThreads)
    problem <- if (control$method == "classic") {
        .prepareClassic(data, control, feasible)
    } else {
        refined
    }
    cones <- .findCones(problem, compute$nThreads)
    spectra <- .spectra(refined, feasible, compute$nThreads)
    choice <- list(k = feasible, table = .noSelection(), cones = cones)
    if (length(candidates) > 1L) {
        choice <- .chooseK(problem, cones, spectra, compute)
        choice$table <- .listAll(choice$table, candidates, largestK$reason)
    }
    models <- .buildModels(data, problem, choice$cones, compute)
    doubts <- .doubts(choice, models, spectra, control$method)
    .newCamResult(data, models, control, choice$k, choice$table, doubts)
}

# The cones of those k that have enough edges, named by k.
.findCones <- function(problem, nThreads) {
    cones <- .cppFitCones(problem, .drawSeeds(), nThreads)
    names(cones) <- problem$k
    found <- Filter(function(cone) length(cone$chosen) > 0L, cones)
    if (length(found) == 0L) {
        nEdges <- max(1L, length(cones[[1L]]$edges))
        .abort(
            "k", "The data's cone has only {nEdges} edge{?s}, too few for
            {problem$k[[1L]]} sources.",
            if (nEdges == 1L) {
                "All features point the same way, so there is no mixture
                structure: the samples do not differ in composition."
            } else {
                "Choose a smaller k."
            }
        )
    }
    proved <- vapply(found, `[[`, NA, "optimal")
    if (!all(proved)) .warnUnproved(names(found)[!proved])
    found
}

.checkCompute <- function(nThreads, BPPARAM = NULL, verbose = FALSE) {
    if (!is.null(BPPARAM) && !is(BPPARAM, "BiocParallelParam")) {
        .abort("argument", "{.arg BPPARAM} must be a BiocParallel back end,
            such as {.code SerialParam()}.")
    }
    list(
        nThreads = .checkThreads(nThreads),
        backEnd = if (!is(BPPARAM, "SerialParam")) BPPARAM,
        verbose = .checkFlag(verbose, "verbose")
    )
}
