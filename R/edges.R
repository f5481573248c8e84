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
