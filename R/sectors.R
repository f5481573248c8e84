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
