#' Choose the edges that fit the data best
#'
#' Finds the `k` candidates whose cone leaves the least weighted angle to all
#' the rays (Eq. 10), by branch and bound.
#'
#' The proof of optimality can take time exponential in the number of
#' candidates. The budget is counted in cones evaluated rather than in seconds,
#' so a result never depends on the machine. When it runs out, the best subset
#' found is returned with a warning.
#'
#' @inheritParams detectEdges
#' @param weights Non-negative numbers, one per ray; usually the sector sizes.
#' @param k Integer, the number of edges to choose.
#' @param candidates Integer vector, the columns of `rays` to choose from.
#' @param maxEvaluations Number, the work budget; `Inf` for none.
#'
#' @return A list:
#'   * `index`: the chosen columns of `rays`, in ascending order.
#'   * `error`: their model fitting error (Eq. 10).
#'   * `optimal`: `TRUE` if the search proved that no subset does better.
#'
#' @family steps
#' @examples
#' sectors <- sectorCluster(simulateMixtures()$X)
#' selectEdges(sectors$rays, sectors$size, k = 3)
#' @export
selectEdges <- function(rays, weights = rep(1, ncol(rays)), k,
    candidates = detectEdges(rays), maxEvaluations = 1e6) {
    rays <- .asRays(rays)
    .checkRayWeights(weights, ncol(rays))
    .checkCandidates(candidates, ncol(rays))
    k <- .checkCount(k, "k")
    if (k > length(candidates)) {
        .abort(
            "k", "{.arg k} is {k}, but there {?is/are} only
            {length(candidates)} candidate edge{?s}.", "Choose a smaller k."
        )
    }
    selection <- .cppSelect(
        rays, as.double(weights), k, as.integer(candidates),
        .checkNumber(maxEvaluations, "maxEvaluations", 1)
    )
    if (!selection$optimal) .warnUnproved(k)
    selection
}

.checkRayWeights <- function(weights, nRays) {
    if (!is.numeric(weights) || length(weights) != nRays ||
        !all(is.finite(weights) & weights >= 0)) {
        .abort("argument", "{.arg weights} must hold one finite, non-negative
            number for each of the {nRays} rays.")
    }
}

.checkCandidates <- function(candidates, nRays) {
    if (!is.numeric(candidates) || anyDuplicated(candidates) ||
        !all(candidates %in% seq_len(nRays))) {
        .abort("argument", "{.arg candidates} must be distinct column numbers
            of {.arg rays}, from 1 to {nRays}.")
    }
}

.warnUnproved <- function(k, where = "") {
    .warn(
        "budget", "The search for the best edges ran out of budget {where}at k =
        {k}, so the best subset found is not proved optimal.",
        "Raise {.arg maxEvaluations}, or use fewer sectors."
    )
}
