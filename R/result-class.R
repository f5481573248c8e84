# The class of a result, and the way to its parts.

# Raise this, and add to result-migration.R, whenever what is stored changes.
# tests/testthat/fixtures holds a saved result of each version.
.formatVersion <- 4L

#' The result of a deconvolution
#'
#' A `CamResult` holds one model for each number of sources that was fitted,
#' the evidence for choosing among them, and the data. Read it through its
#' [accessors][mixingMatrix], not its slots.
#'
#' @section Saving:
#' A result can be saved with [saveRDS()], and later releases open it with the
#' same estimates. What is worked out from them, such as intervals, tests and
#' predictions, follows the release that reads it.
#' It takes at most about twice the room of its data, as profiles that are large
#' are recomputed when you ask for them.
#'
#' Data in a file, such as an `HDF5Matrix`, are held by reference, unless they
#' are smaller than the profiles. Proportions, profiles, markers and `predict()`
#' work without the file. What needs the data, such as `residuals()`, names the
#' file if it is missing or its values have changed. A file that moved is looked
#' for below the working directory and in the folders beside its old one; if it
#' is elsewhere, use [updateObject()][updateObject,CamResult-method].
#'
#' @param object A `CamResult`.
#' @return `show()` prints an overview and returns `NULL`, invisibly.
#'
#' @examples
#' fit <- cam(simulateMixtures()$X, k = 3)
#' fit
#' @aliases CamResult
#' @export
setClass("CamResult", slots = c(
    formatVersion = "integer", k = "integer", models = "list",
    selection = "data.frame", doubts = "character", data = "list",
    control = "list"
))

setValidity("CamResult", function(object) {
    .loadClassOf(object@data$values)
    faults <- c(
        if (length(object@formatVersion) != 1L) {
            "there must be one format version"
        },
        if (length(object@control$method) != 1L) "there must be one method",
        if (!isTRUE(as.character(object@k) %in% names(object@models))) {
            "the chosen k must be that of one model"
        },
        if (!all(c("k", "nmi", "se") %in% names(object@selection))) {
            "the NMI table must have the columns k, nmi and se"
        },
        unlist(Map(.modelFaults, object@models, names(object@models),
            MoreArgs = list(shape = dim(object@data$values))
        ), use.names = FALSE)
    )
    faults %||% TRUE
})

.modelFaults <- function(model, k, shape) {
    k <- as.integer(k)
    sources <- model[["sources"]]
    faults <- c(
        if (!identical(dim(model$mixing), c(shape[2L], k))) {
            "A must be samples by sources"
        },
        if (!is.null(sources) && !identical(dim(sources), c(shape[1L], k))) {
            "S must be features by sources"
        },
        if (!all(is.finite(.filledRows(model$mixing)))) {
            "A must be finite, but for the rows of empty samples"
        },
        if (!isTRUE(min(sources, 0) == 0 && max(sources, 0) < Inf)) {
            "S must be finite and non-negative"
        }
    )
    if (length(faults) > 0L) paste0("k = ", k, ": ", faults)
}

# `data` is from .readMixtures(), and `models` as in fit-model.R.
.newCamResult <- function(data, models, control,
    k = ncol(models[[1L]]$mixing), selection = .noSelection(),
    doubts = character(), compute = .checkCompute(1L)) {
    names(models) <- vapply(models, function(m) ncol(m$mixing), integer(1))
    stored <- .pack(data, models, control, as.character(k), compute)
    new("CamResult",
        formatVersion = .formatVersion, k = as.integer(k),
        models = stored$models, selection = selection, doubts = doubts,
        data = stored$data, control = control
    )
}

# Returns `fit`, whose data and models may be of an earlier format.
.checkFit <- function(fit) {
    if (missing(fit)) .abort("argument", "{.arg fit} is missing.")
    if (!is(fit, "CamResult")) {
        .abort("argument", "{.arg fit} must be a result of {.fn cam},
            {.fn camGuided} or {.fn camTissue}, not {(.describe(fit))}.")
    }
    if (fit@formatVersion > .formatVersion) {
        .abort(
            "format", "This result was saved by a newer release of conemix.",
            "Update the package to read it."
        )
    }
    .loadClassOf(fit@data$values)
    fit
}

# S may have to be recomputed, so leave out `sources` where A is enough.
.model <- function(fit, k = nSources(fit), sources = TRUE) {
    fit <- .checkFit(fit)
    k <- .checkCount(k, "k")
    model <- fit@models[[as.character(k)]] %||% .abort(
        "k", "The result has no model with k = {k}.",
        "It has k = {names(fit@models)}."
    )
    model <- .presentModel(.withRepeats(model, fit@models[[1L]]), fit)
    if (sources) .withSources(model, .presentData(fit), fit@control) else model
}

`.model<-` <- function(fit, k = nSources(fit), value) {
    fit <- .upToDate(fit)
    name <- as.character(k)
    fit@models[[name]] <- .repack(value, fit@models[[name]])
    validObject(fit)
    fit
}

.fitData <- function(fit) .presentData(.checkFit(fit))

.fitControl <- function(fit) .checkFit(fit)@control

.fitDoubts <- function(fit) .checkFit(fit)@doubts

.upToDate <- function(fit) {
    if (.checkFit(fit)@formatVersion == .formatVersion) {
        return(fit)
    }
    models <- lapply(as.integer(names(fit@models)), .model, fit = fit, FALSE)
    fit@models[] <- .withoutRepeats(models)
    fit@data <- .presentData(fit)
    fit@control$prior <- NULL
    fit@formatVersion <- .formatVersion
    fit
}
