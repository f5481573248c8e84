#' Compare estimated sources with the truth
#'
#' Sources come in no particular order and at no particular scale. These
#' functions pair the columns of two matrices by the Hungarian method, and
#' measure how well the pairs agree.
#'
#' @param a,b Numeric mixing matrices of one shape, samples by sources.
#' @param s,t Numeric source matrices of one shape, features by sources.
#' @param index Integer vector, the column of `t` to pair with each column of
#'   `s`. The paper takes it from the mixing matrices, as
#'   `matchSources(a, b)$index`. By default it is the pairing with the highest
#'   mean correlation.
#'
#' @return `matchSources()` returns a list: `index`, such that `b[, index]`
#'   lines up with `a`; `angles`, the angle of each pair in radians; and
#'   `angle`, their mean, which no other pairing betters (Eq. 12).
#'
#'   `mixingAccuracy()` returns \eqn{E_A}, one minus that mean over \eqn{\pi}
#'   (Eq. 13). `sourceAccuracy()` returns \eqn{E_S}, the mean correlation of
#'   the pairs (Eq. 14), in which a constant column counts as uncorrelated.
#'   Both are 1 for a perfect estimate.
#'
#' @examples
#' truth <- simulateMixtures()
#' fit <- cam(truth$X, k = 3)
#' matchSources(truth$A, mixingMatrix(fit))
#' mixingAccuracy(truth$A, mixingMatrix(fit))
#' sourceAccuracy(truth$S, sourceMatrix(fit))
#' @export
matchSources <- function(a, b) {
    .checkRequired()
    pair <- .asPair(a, b, c("a", "b"))
    matching <- .cppMatch(pair[[1L]], pair[[2L]])
    c(matching, angle = mean(matching$angles))
}

#' @rdname matchSources
#' @export
mixingAccuracy <- function(a, b) {
    .checkRequired()
    1 - matchSources(a, b)$angle / pi
}

#' @rdname matchSources
#' @export
sourceAccuracy <- function(s, t, index = NULL) {
    .checkRequired()
    pair <- .asPair(s, t, c("s", "t"))
    correlation <- .correlation(pair[[1L]], pair[[2L]])
    sources <- seq_len(ncol(correlation))
    index <- index %||% .cppAssignment(-correlation)
    if (length(index) != length(sources) || !setequal(index, sources)) {
        .abort("argument", "{.arg index} must hold each number from 1 to
            {length(sources)} once.")
    }
    mean(correlation[cbind(sources, as.integer(index))])
}

.asPair <- function(first, second, names) {
    pair <- Map(.asMatrix, list(first, second), names)
    shapes <- vapply(pair, function(x) paste(dim(x), collapse = " x "), "")
    if (shapes[[1L]] != shapes[[2L]]) {
        .abort("input", "{.arg {names}} must have the same shape, but are
            {shapes}.")
    }
    pair
}
