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
