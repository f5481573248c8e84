# Sentences about the scale of the shares, or NULL if there is nothing to say.
.scaleNotice <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    if (!is.null(model$calibration)) {
        return(c(
            .calibrationNotice(model), .outsideNotice(model),
            .validationNotice(model)
        ))
    }
    if (!is.null(model$match)) {
        return(.poorMatchNotice(model, .fitData(fit)))
    }
    if (!.scaledByTotals(fit) || !is.null(.obstacleToShares(model$mixing))) {
        return(NULL)
    }
    shares <- colMeans(.sharesOf(model), na.rm = TRUE)
    error <- sum(shares * .scaleErrors(model, .fitData(fit)))
    if (error > .tolerableScale) {
        .format("The data do not fix the scale of the sources: each share could
            be off by a factor of {signif(exp(error), 2)} or more, in all
            samples alike. Compare samples with relativeAbundance(), or set the
            scale with calibrateSources().")
    }
}

# Known profiles or a known mixing matrix bring a scale of their own.
.scaledByTotals <- function(fit) {
    !.fitControl(fit)$method %in% c("known sources", "known mixing")
}

.calibrationNotice <- function(model) {
    sample <- model$calibration$known$sample
    basis <- .format(c(
        if (anyNA(sample)) "a typical composition",
        if (!all(is.na(sample))) "{sum(!is.na(sample))} measured sample{?s}"
    ))
    paste0("Calibrated to ", paste(basis, collapse = " and "), ".")
}

.outsideNotice <- function(model) {
    outside <- colnames(model$mixing)[model$calibration$factors == 0]
    if (length(outside) > 0L) {
        .format("Outside the calibrated whole, and so given a share of zero:
            {(.firstFew(outside, 5L))}. See relativeAbundance().")
    }
}

.validationNotice <- function(model) {
    error <- model$calibration$error
    if (!is.null(error)) {
        .format("Leave-one-out error of the calibrated shares (RMSE):
            {signif(error, 2)}.")
    }
}
