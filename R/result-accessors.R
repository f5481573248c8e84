#' Read a result
#'
#' The model is `x = S %*% t(A)` plus noise, in the units of `x`.
#'
#' @param fit,object A [CamResult-class].
#' @param k Integer, the number of sources of the model to read. It can be any
#'   candidate that could be fitted.
#' @param ... Must be empty.
#'
#' @return
#' * `nSources()`: the chosen number of sources.
#' * `mixingMatrix()`: A, samples by sources. It can have negative entries, and
#'   more columns than rows.
#' * `sourceMatrix()`: S, features by sources, non-negative, with a row for
#'   every row of the data. It warns if A lacks full column rank, as other
#'   values of S then fit just as well.
#' * `coneEdges()`: a data frame with a row per detected edge: its `sector`,
#'   that sector's `size`, the `source` that it was chosen for or `NA`, and in
#'   the matrix column `ray` its direction in the units of `x`. The refined
#'   method's sources lie beyond the rays that they started from.
#' * `nmiTable()`: a data frame with a row per candidate `k`, or none if k was
#'   given. It has the normalised model instability `nmi` (Eq. 11), which the
#'   classic method minimises, and its standard error `se`; `drift`, how far the
#'   least stable source moves between halves, relative to its distance from the
#'   nearest other; `support`, which the refined method maximises (for bundles,
#'   the sum of each source's recurrence less one half); the
#'   description length `mdl`, in nats per feature, a second opinion; and a
#'   `note` that explains a missing `nmi`.
#' * `fitted()`, `residuals()`: dense matrices of features by samples. With
#'   `batch`, both include each batch's factors, and so still add up to `x`.
#'
#' @seealso [mixingProportions()] for A as shares.
#' @examples
#' fit <- cam(simulateMixtures()$X, k = 2:4)
#' nSources(fit)
#' nmiTable(fit)
#' mixingMatrix(fit)
#' head(sourceMatrix(fit, k = 2))
#' coneEdges(fit)
#' sd(residuals(fit))
#' @export
mixingMatrix <- function(fit, k = nSources(fit)) {
    .model(fit, k, sources = FALSE)$mixing
}

#' @rdname mixingMatrix
#' @export
sourceMatrix <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k)
    if (!.hasFullColumnRank(.filledRows(model$mixing * model$sampleFactor))) {
        .warn(
            "rank", "S is not unique: the mixing matrix of {k} sources in
            {nrow(model$mixing)} samples lacks full column rank.",
            "This is one of many solutions that fit equally well."
        )
    }
    model$sources
}

#' @rdname mixingMatrix
#' @export
nSources <- function(fit) {
    .checkFit(fit)@k
}

#' @rdname mixingMatrix
#' @export
nmiTable <- function(fit) {
    .checkFit(fit)@selection
}

#' @rdname mixingMatrix
#' @export
coneEdges <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    sectors <- model$sectors %||% list(
        rays = model$mixing[, 0L], size = integer(), edges = integer()
    )
    edges <- data.frame(
        sector = sectors$edges, size = sectors$size[sectors$edges],
        source = colnames(model$mixing)[match(sectors$edges, sectors$chosen)]
    )
    edges$ray <- t(sectors$rays[, sectors$edges, drop = FALSE])
    colnames(edges$ray) <- rownames(model$mixing)
    edges
}

#' @rdname mixingMatrix
#' @importFrom stats fitted
#' @export
fitted.CamResult <- function(object, k = nSources(object), ...) {
    .checkDots(list(...), caller = fitted.CamResult)
    model <- .model(object, k)
    .withBatch(tcrossprod(model$sources, model$mixing), .fitData(object))
}

#' @rdname mixingMatrix
#' @importFrom stats residuals
#' @export
residuals.CamResult <- function(object, k = nSources(object), ...) {
    expected <- fitted(object, k, ...)
    data <- .fitData(object)
    .withBatch(.readRows(data$values, seq_len(nrow(expected))), data) - expected
}
