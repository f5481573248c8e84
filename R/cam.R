#' Separate mixtures into their sources
#'
#' Convex Analysis of Mixtures.
#'
#' @param x The mixtures, features in rows and samples in columns.
#' @param k Integer vector.
#' @param method String.
#' @param assay The name or number of the assay to use.
#' @param control Settings from [camControl()].
#' @param nThreads Integer, the number of threads.
#' @param BPPARAM A BiocParallel back end for the trials of stability analysis.
#' @param verbose Flag, whether to show progress.
#' @param ... Options that describe the input.
#'
#' @return A [CamResult-class] object.
#' @examples
#' cam(simulateMixtures()$X, k = 2:4)
#' @export
cam <- function(x, k = NULL, method = "classic", assay = 1,
    control = camControl(), nThreads = 1, BPPARAM = SerialParam(),
    verbose = interactive(), ...) {
    .checkDots(list(...), .inputOptions(),
        known = c(.inputOptions(), names(formals(cam)))
    )
    method <- .checkChoice(method, "method", "classic")
    nThreads <- .checkThreads(nThreads)
    verbose <- .checkFlag(verbose, "verbose")
    if (!is(BPPARAM, "BiocParallelParam")) {
        .abort("argument", "{.arg BPPARAM} must be a BiocParallel back end,
            such as {.code SerialParam()}.")
    }
    data <- .readMixtures(x, assay, ...)
    control <- .resolveControl(control, method, ncol(data$values))
    problem <- .prepareClassic(data, control)
    problem$control <- control
    problem$k <- as.integer(k %||% 2:8)
    cones <- .cppFitCones(problem, .drawSeeds(), nThreads)
    selection <- .noSelection()
    chosen <- problem$k
    if (length(problem$k) > 1L) {
        trials <- .runTrials(problem, nThreads, BPPARAM, verbose)
        selection <- cbind(
            k = problem$k, do.call(rbind, lapply(trials, .summarizeTrials))
        )
        chosen <- selection$k[[which.min(selection$nmi)]]
    }
    cones <- Filter(function(cone) length(cone$chosen) > 0L, cones)
    if (length(cones) == 0L) .abort("k", "There are fewer than k edges.")
    models <- lapply(cones, function(cone) {
        edges <- .unitColumns(cone$mixing / problem$sampleFactor)
        cone$rays <- .unitColumns(cone$rays / problem$sampleFactor)
        mixing <- .scaleToEqualSums(
            edges, .fitSources(data$values, edges, problem$sampleFactor)
        )
        sources <- .fitSources(
            data$values, mixing, problem$sampleFactor, control$upperBound,
            nThreads
        )
        .newModel(data, mixing, sources, problem$sampleFactor,
            sectors = cone[names(cone) != "mixing"]
        )
    })
    .newCamResult(data, models, method, control, chosen, selection)
}
