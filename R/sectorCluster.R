#' Cluster features into sectors
#'
#' Groups the rows of `x` by direction, and represents each group by the ray
#' from the origin that lies closest to its points: their principal
#' eigenvector. This is step 2 of the algorithm.
#'
#' A feature counts in proportion to its squared length, so scale the rows
#' first if they should count equally. If the rows have fewer distinct
#' directions than `nSectors`, there is one sector per direction.
#'
#' @param x Numeric matrix, features in rows and samples in columns. It is used
#'   as given, without scaling or filtering.
#' @param nSectors Integer, the number of sectors.
#' @param nRestarts Integer, the number of random starts. The one with the
#'   least distortion wins.
#' @param nThreads Integer, the number of threads. It never affects the result.
#'
#' @return A list:
#'   * `rays`: samples by sectors, with columns of unit length.
#'   * `sector`: each feature's sector; `NA` for an all-zero row, which has no
#'     direction.
#'   * `size`: the number of features in each sector.
#'   * `distortion`: the summed squared distances to the rays (Eq. 9).
#'
#' @family steps
#' @examples
#' sectors <- sectorCluster(simulateMixtures()$X, nSectors = 10)
#' sectors$rays
#' sectors$size
#' @export
sectorCluster <- function(x, nSectors = 30, nRestarts = 20, nThreads = 1) {
    .checkRequired()
    x <- .asMatrix(x, "x")
    nSectors <- .checkCount(nSectors, "nSectors", max = .limits$sectors)
    nRestarts <- .checkCount(nRestarts, "nRestarts", max = .limits$repeats)
    nThreads <- .checkThreads(nThreads)
    directed <- rowSums(x != 0) > 0
    if (!any(directed)) {
        .abort("input", "Every row of {.arg x} is zero, so none has a
            direction to cluster by.")
    }
    sectors <- .cppSectors(
        x[directed, , drop = FALSE], nSectors, nRestarts, .drawSeeds(), nThreads
    )
    rownames(sectors$rays) <- colnames(x)
    unassigned <- rep(NA_integer_, nrow(x))
    sectors$sector <- replace(unassigned, directed, sectors$sector)
    names(sectors$sector) <- rownames(x)
    sectors
}

#' Detect the lateral edges of a cone
#'
#' Takes the rays in turn, and discards each that lies within `tau` of the cone
#' of those still standing. By the paper's Theorem 2, what remains are the
#' cone's edges. Of several rays in one direction, the last is kept.
#'
#' @param rays Numeric matrix, samples in rows and one non-zero ray per column,
#'   as from [sectorCluster()].
#' @param tau Number, an angle in radians.
#'
#' @return An integer vector, the columns of `rays` that are edges.
#'
#' @family steps
#' @examples
#' detectEdges(cbind(c(1, 0), c(1, 1), c(0, 1)))
#' @export
detectEdges <- function(rays, tau = 0.001) {
    .checkRequired()
    .cppEdges(.asRays(rays), .checkNumber(tau, "tau", 0, 1))
}

.asRays <- function(rays) {
    rays <- .asMatrix(rays, "rays")
    zero <- which(colSums(rays != 0) == 0)
    if (length(zero) > 0L) {
        .abort(
            "input", "{.arg rays} has all-zero columns, which have no
            direction: {(.firstFew(zero))}.", "Remove them."
        )
    }
    rays
}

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
    .checkRequired()
    rays <- .asRays(rays)
    if (!is.numeric(weights) || length(weights) != ncol(rays) ||
        !all(is.finite(weights) & weights >= 0)) {
        .abort("argument", "{.arg weights} must hold one finite, non-negative
            number for each of the {ncol(rays)} rays.")
    }
    if (!is.numeric(candidates) || anyDuplicated(candidates) ||
        !all(candidates %in% seq_len(ncol(rays)))) {
        .abort("argument", "{.arg candidates} must be distinct column numbers
            of {.arg rays}, from 1 to {ncol(rays)}.")
    }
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

#' Project features onto a cone
#'
#' Finds, for each row of `x`, the nearest non-negative combination of the
#' columns of `basis` (Eq. 4). The solution is exact, also when the generators
#' are nearly parallel or outnumber the samples; the projection is then still
#' unique, though its coefficients may not be.
#'
#' @inheritParams sectorCluster
#' @param basis Numeric matrix, samples in rows and generators in columns.
#'
#' @return A list:
#'   * `coefficients`: features by generators, all non-negative.
#'   * `angle`: the angle in radians between each feature and its projection,
#'     or \eqn{\pi} where the projection is zero.
#'
#' @family steps
#' @examples
#' x <- rbind(inside = c(2, 1), outside = c(1, -1), opposite = c(-1, -1))
#' projectOnCone(x, basis = diag(2))
#' @export
projectOnCone <- function(x, basis, nThreads = 1) {
    .checkRequired()
    x <- .asValues(x, "x")
    nThreads <- .checkThreads(nThreads)
    basis <- .asMatrix(basis, "basis")
    if (nrow(basis) != ncol(x)) {
        .abort(
            "input", "{.arg basis} has {nrow(basis)} row{?s}, but {.arg x} has
            {ncol(x)} sample{?s}.", "Give it one row per column of {.arg x}."
        )
    }
    blocks <- .mapBlocks(x, whole = TRUE, function(block, rows) {
        .cppProject(block, basis, nThreads)
    })
    projection <- list(
        coefficients = .stack(lapply(blocks, `[[`, "coefficients")),
        angle = unlist(lapply(blocks, `[[`, "angle"))
    )
    .checkInRange(projection$coefficients)
    rownames(projection$coefficients) <- names(projection$angle) <- rownames(x)
    colnames(projection$coefficients) <- colnames(basis)
    projection
}
