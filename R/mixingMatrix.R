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
#'   nearest other; `support`, which the refined method maximises; the
#'   description length `mdl`, in nats per feature, a second opinion on a cone;
#'   and a `note` that explains a missing `nmi`. A cone has support if every
#'   larger k drifts more and, in shallow counts, if it leaves little variation.
#'   For bundles, `nmi` and `drift` compare the abundances from the markers that
#'   each half of the samples chooses, and `support` is the sum of the sources'
#'   [recurrence][sourceTable].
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
    weighted <- .filledRows(model$mixing * model$sampleFactor)
    # A cell type that no sample has gets a profile of zeros.
    absent <- model$table$origin == "markers" & colSums(weighted != 0) == 0
    if (!.hasFullColumnRank(weighted[, !absent, drop = FALSE])) {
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
    sectors <- model$sectors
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

#' Source maps of an image series
#'
#' Puts the sources back into the shape of the images that they came from.
#'
#' @inheritParams mixingProportions
#'
#' @return An array with the dimensions of one frame, followed by one for the
#'   sources. Pixels outside the mask, or without data, are `NA`. For a NIfTI
#'   series it is an image with the same voxel size and orientation, which
#'   `RNifti::writeNifti()` can save.
#'
#' @seealso [plotSourceImages()], and [conemix-input] for `mask` and `baseline`.
#' @examples
#' series <- array(simulateMixtures("expression")$X, c(40, 50, 12))
#' dim(sourceImages(cam(series, k = 3)))
#' @export
sourceImages <- function(fit, k = nSources(fit)) {
    image <- .fitData(fit)$image
    if (is.null(image)) {
        .abort(
            "argument", "This fit was not made from images.", "Give {.fn cam} an
            array whose last dimension is the samples."
        )
    }
    sources <- sourceMatrix(fit, k)
    maps <- matrix(NA_real_, prod(image$dim), k)
    maps[image$index, ] <- sources
    maps <- array(maps, c(image$dim, k),
        dimnames = c(vector("list", length(image$dim)), list(colnames(sources)))
    )
    if (is.null(image$header)) maps else .asNiftiMaps(maps, image$header)
}

#' The names of the sources
#'
#' Names that you set appear in every accessor and plot. Each model of a result
#' has its own.
#'
#' @inheritParams mixingProportions
#' @param value Character vector, one distinct name per source. `NA` keeps a
#'   source's present name.
#'
#' @return A character vector; the replacement form returns the renamed result.
#' @seealso [identifySources()]
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' sourceNames(fit) <- c("tumour", NA, "stroma")
#' sourceNames(fit)
#' @export
sourceNames <- function(fit, k = nSources(fit)) {
    colnames(mixingMatrix(fit, k))
}

#' @rdname sourceNames
#' @export
`sourceNames<-` <- function(fit, k = nSources(fit), value) {
    .checkRequired()
    model <- .model(fit, k, sources = FALSE)
    if (!is.atomic(value) || length(value) != k) {
        .abort("argument", "There must be {k} names, one for each source, not
            {(.describe(value))}.")
    }
    names <- ifelse(is.na(value), colnames(model$mixing), as.character(value))
    .checkSourceNames(names, "The names of the sources")
    colnames(model$mixing) <- unname(names)
    .model(fit, k) <- .namedAfterTypes(model)
    fit
}
