# Raise this, and add an updateObject() migration, whenever what is stored
# changes. tests/testthat/fixtures holds a saved result of each version.
.formatVersion <- 1L

#' The result of a deconvolution
#'
#' A `CamResult` holds one model for each number of sources that was fitted,
#' the evidence for choosing among them, and the data. Read it through its
#' [accessors][mixingMatrix], not its slots.
#'
#' A result can be saved with [saveRDS()]. It records its format version, so
#' later releases can open it. Data on disk, such as an `HDF5Matrix`, is held by
#' reference: the estimates are stored in the result, but whatever needs the
#' data itself, such as `residuals()`, needs the file.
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
    faults <- c(
        if (!identical(dim(model$mixing), c(shape[2L], k))) {
            "A must be samples by sources"
        },
        if (!identical(dim(model$sources), c(shape[1L], k))) {
            "S must be features by sources"
        },
        if (!all(is.finite(.filledRows(model$mixing)))) {
            "A must be finite, but for the rows of empty samples"
        },
        if (!isTRUE(min(model$sources) >= 0 && max(model$sources) < Inf)) {
            "S must be finite and non-negative"
        }
    )
    if (length(faults) > 0L) paste0("k = ", k, ": ", faults)
}

# An empty sample's row of A is all NA.
.filledRows <- function(mixing) {
    mixing[rowSums(!is.na(mixing)) > 0L, , drop = FALSE]
}

# `data` is from .readMixtures(), and `models` from .fitModels().
.newCamResult <- function(data, models, control,
    k = ncol(models[[1L]]$mixing), selection = .noSelection(),
    doubts = character()) {
    names(models) <- vapply(models, function(m) ncol(m$mixing), integer(1))
    new("CamResult",
        formatVersion = .formatVersion, k = as.integer(k), models = models,
        selection = selection, doubts = doubts, data = data, control = control
    )
}

.noSelection <- function() {
    data.frame(
        k = integer(), nmi = numeric(), se = numeric(), drift = numeric(),
        support = numeric(), mdl = numeric(), note = character()
    )
}

.checkFit <- function(fit) {
    if (!is(fit, "CamResult")) {
        .abort("argument", "{.arg fit} must be a result of {.fn cam}, not
            {(.describe(fit))}.")
    }
    if (fit@formatVersion > .formatVersion) {
        .abort(
            "format", "This result was saved by a newer release of conemix.",
            "Update the package to read it."
        )
    }
    fit
}

.model <- function(fit, k = nSources(fit)) {
    models <- .checkFit(fit)@models
    k <- .checkCount(k, "k")
    models[[as.character(k)]] %||% .abort(
        "k", "The result has no model with k = {k}.",
        "It has k = {names(models)}."
    )
}

`.model<-` <- function(fit, k = nSources(fit), value) {
    fit@models[[as.character(k)]] <- value
    validObject(fit)
    fit
}

.fitData <- function(fit) .checkFit(fit)@data
.fitControl <- function(fit) .checkFit(fit)@control
.fitDoubts <- function(fit) .checkFit(fit)@doubts
