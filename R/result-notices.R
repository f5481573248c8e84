# What the shares of a result mean, and what a reader should know about them.

.isTissueFit <- function(fit) .fitControl(fit)$method == "known tissue"

# Until it is calibrated, such a fit says next to nothing about shares.
.isBlindCohort <- function(fit, model) {
    identical(.fitControl(fit)$search$name, "bundles") && !.isTissueFit(fit) &&
        is.null(model$calibration)
}

.notCellsNotice <- "The shares of a blind fit of a cohort are not shares of
    cells. Get those from camTissue(), or compare samples with
    relativeAbundance()."

# Known profiles, a known mixing matrix or a tissue bring their own scale.
.scaledByTotals <- function(fit) {
    !.fitControl(fit)$method %in%
        c("known sources", "known mixing", "known tissue")
}

.inSignalUnits <- function(fit, model) {
    .scaledByTotals(fit) && is.null(model$calibration)
}

.inCells <- function(fit, model) .isTissueFit(fit) && is.null(model$calibration)

# The mean shares as tables show them: NA where they could pass for shares of
# cells. The tables of results from before that rule stay as they were.
.shownShares <- function(fit, model) {
    hidden <- .isBlindCohort(fit, model) && isTRUE(.fitControl(fit)$hideShares)
    if (hidden || !.hasShares(model$mixing)) {
        return(rep(NA_real_, ncol(model$mixing)))
    }
    colMeans(.sharesOf(model), na.rm = TRUE)
}

# Sentences about the scale of the shares, or NULL if there is nothing to say.
.scaleNotice <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    if (!is.null(model$calibration)) {
        .calibrationNotice(model)
    } else if (.isBlindCohort(fit, model)) {
        .format(.notCellsNotice)
    } else if (!is.null(model$match)) {
        .poorMatchNotice(model, .fitData(fit))
    } else if (.scaledByTotals(fit) && .hasShares(model$mixing)) {
        .looseScaleNotice(model, .fitData(fit))
    } else {
        model$notes
    }
}

.looseScaleNotice <- function(model, data) {
    shares <- colMeans(.sharesOf(model), na.rm = TRUE)
    error <- sum(shares * .scaleErrors(model, data))
    if (error > .tolerableScale) {
        .format("The data do not fix the scale of the sources: each share could
            be off by a factor of {signif(exp(error), 2)} or more, in all
            samples alike. Compare samples with relativeAbundance(), or set the
            scale with calibrateSources().")
    }
}

.calibrationNotice <- function(model) {
    sample <- model$calibration$known$sample
    basis <- .format(c(
        if (anyNA(sample)) "a typical composition",
        if (!all(is.na(sample))) "{sum(!is.na(sample))} measured sample{?s}"
    ))
    c(
        paste0("Calibrated to ", paste(basis, collapse = " and "), "."),
        .outsideNotice(model), .validationNotice(model),
        # A calibration takes the place of a tissue's signal per cell.
        model$notes[!grepl("signal per cell", model$notes)]
    )
}

.validationNotice <- function(model) {
    error <- model$calibration$error
    if (!is.null(error)) {
        .format("Leave-one-out error of the calibrated shares (RMSE):
            {signif(error, 2)}.")
    }
}

.outsideNotice <- function(model) {
    outside <- colnames(model$mixing)[model$calibration$factors == 0]
    if (length(outside) > 0L) {
        .format("Outside the calibrated whole, and so given a share of zero:
            {(.firstFew(outside, 5L))}. See relativeAbundance().")
    }
}

# Only the refined method judges its sources as it finds them.
.suspectsOf <- function(model, data) {
    mixing <- model$mixing
    judgeable <- is.null(data$image) && !anyNA(mixing) && .hasShares(mixing)
    abundance <- if (judgeable) .abundanceOf(model) else mixing[0L, ]
    model$suspect %||% .suspects(abundance, data, list())
}
