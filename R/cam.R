#' Separate mixtures into their sources
#'
#' Given only `x = S %*% t(A)`, Convex Analysis of Mixtures estimates the mixing
#' matrix A, the non-negative sources S and their number. Seen across the
#' samples, the features fill a cone whose edges are the columns of A. This
#' needs some features that come mainly from one source, and samples that differ
#' in composition. For named cell types and their shares of the cells in human
#' or mouse expression data, start with [camTissue()] instead.
#'
#' @section Methods:
#' Both methods group the features, detect the edges of the groups' cone, and
#' compare halves of the data to choose k.
#'
#' `"classic"` is the published algorithm. It scales each sample to unit sum
#' (unless some sum to about zero or less), drops the dimmer half of the
#' features, and gives every source the same sum. It chooses the k with the
#' least normalised model instability (NMI).
#'
#' `"refined"` has two searches. The data choose between them, and printing the
#' result says which and why.
#'
#' * `"cone"` suits designed mixtures and images, in which a few sources explain
#'   nearly everything. It searches the signal subspace, moves each edge out to
#'   the purest features, and takes the k after which halves of the features no
#'   longer agree. It also takes shallow counts, such as spots of tissue, which
#'   it knows in any unit by how their noise grows with the signal. There a k
#'   must also leave little variation, and the edges are refined under a
#'   quasi-Poisson likelihood; both apply less to deeper counts, and to fewer
#'   than 50 samples.
#' * `"bundles"` suits cohorts, in which most variation is technical or
#'   personal. It looks for tight bundles of features that move in proportion.
#'   It takes the largest k, and marks the doubtful sources as suspect.
#'   Read them with [sourceTable()], and compare samples by
#'   [relativeAbundance()]: a cohort hardly fixes the shares.
#'
#' `vignette("method", package = "conemix")` explains each stage.
#'
#' @section Names:
#' No search looks at the features' names. Afterwards, if they are genes, the
#' sources are compared with [cellMarkers()], and tables and plots say which are
#' cell types, programmes or technical. In a cohort the last two take no share.
#'
#' @section Reproducibility:
#' Randomness comes from R's stream, so [set.seed()] reproduces a fit whatever
#' `nThreads` and `BPPARAM` are. A back end's `RNGseed`, if it has one, is used
#' instead. Another processor or BLAS rounds differently, which can lead the
#' clustering to another, equally good, optimum. The search for bundles draws no
#' random numbers.
#'
#' @param x The mixtures, features in rows and samples in columns, on the linear
#'   scale: a matrix, data frame, `SummarizedExperiment`, image series or
#'   another of the containers in [conemix-input].
#' @param k Integer vector. One number fits that many sources. Several are
#'   candidates, chosen among by stability, and each one's model stays in
#'   the result. `NULL` means 2 to 8, up to 12 for shallow counts or to 15 for
#'   bundles, cut to what the data allow.
#' @param method String, `"refined"` or `"classic"`.
#' @param assay String or integer, the assay to use if `x` has several.
#' @param control Settings from [camControl()].
#' @param nThreads Integer, the number of threads, in each worker if there are
#'   several.
#' @param BPPARAM A BiocParallel back end that shares out the trials of
#'   stability analysis; the search for bundles does not use it. On one
#'   computer, `nThreads` is faster.
#' @param verbose Flag, whether long work shows a progress bar. For trials on a
#'   parallel back end, use that back end's `progressbar` instead.
#' @param ... Options that describe the data, such as `logBase`, `mask`, and
#'   `exclude` for features that get profiles but shape no source. See
#'   [conemix-input].
#' @param batch A label per sample, or the name of a `colData` column. Each
#'   batch is taken to multiply every feature by a factor of its own, which is
#'   removed before the fit. A difference between batches is kept as one of
#'   composition as far as it resembles the differences within them. You get a
#'   warning if the two cannot be told apart.
#' @param search String, the refined method's search. See the methods.
#'
#' @return A [CamResult-class], with the sources in order of decreasing signal,
#'   and suspects last.
#'
#' @references Zhu Y, Wang N, Miller DJ, Wang Y. Convex Analysis of Mixtures for
#'   Separating Non-negative Well-grounded Sources. Equation numbers in these
#'   pages are the paper's.
#' @seealso [sourceTable()], [mixingProportions()] and
#'   [summary()][summary.CamResult] to read the result; [camTissue()] for named
#'   cell types; [camGuided()] to use what you already know.
#' @examples
#' mixtures <- simulateMixtures("expression")
#' fit <- cam(mixtures$X, k = 2:5)
#' fit
#' head(mixingProportions(fit))
#' @export
cam <- function(x, k = NULL, method = c("refined", "classic"), assay = 1,
    control = camControl(), nThreads = 1, BPPARAM = SerialParam(),
    verbose = interactive(), ..., batch = NULL,
    search = c("auto", "cone", "bundles")) {
    .checkRequired()
    .checkDots(list(...), .inputOptions, cam)
    method <- .checkChoice(method, "method", c("refined", "classic"))
    search <- .checkChoice(search, "search", c("auto", "cone", "bundles"))
    if (method == "classic" && search == "bundles") {
        .abort("argument", "The classic method has no search for bundles.")
    }
    k <- .checkK(k)
    # The default does nothing, and is slow to make.
    if (missing(BPPARAM)) BPPARAM <- NULL
    compute <- .checkCompute(nThreads, BPPARAM, verbose)
    data <- .readMixtures(x, assay, ...)
    .noteCopies(data)
    .underSeedOf(BPPARAM, {
        data <- .removeBatch(data, batch, .checkControl(control)$upperBound)
        control <- .resolveControl(control, method, data, k)
        found <- .fitBlind(data, k, control, compute, search)
        models <- .nameSources(found$models, data, control)
        .newCamResult(
            data, lapply(models, .withoutProgrammes),
            c(found$control, hideShares = TRUE), found$k, found$table,
            found$notes, compute
        )
    })
}
