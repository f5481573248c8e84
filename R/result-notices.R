# What the shares of a result mean, and what a reader should know about them.

.notCellsNotice <- function(data) {
    .format(paste(
        "The shares of a blind fit of a cohort are not shares of cells.",
        if (is.null(data$upperBound)) "Get those from camTissue().",
        "To compare samples, use relativeAbundance()."
    ))
}

# The mean shares as tables show them: NA where they could pass for shares of
# cells. The tables of results from before that rule stay as they were.
.shownShares <- function(fit, model) {
    hidden <- model$unit == "relative" && isTRUE(.fitControl(fit)$hideShares)
    if (hidden || !.hasShares(model$mixing)) {
        return(rep(NA_real_, ncol(model$mixing)))
    }
    colMeans(.sharesOf(model), na.rm = TRUE)
}

# Sentences about the scale of the shares, followed by the model's notes.
.scaleNotice <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    data <- .fitData(fit)
    notice <- switch(model$unit,
        given = .calibrationNotice(model),
        relative = .notCellsNotice(data),
        signal = .looseScaleNotice(model, data)
    )
    if (.isBlind(model) && model$unit != "given" && !is.null(data$upperBound)) {
        notice <- c(notice, .format(.methylationAdvice))
    }
    unlist(c(notice, as.list(model$notes)), use.names = FALSE)
}

.looseScaleNotice <- function(model, data) {
    if (!.hasShares(model$mixing)) {
        return(NULL)
    }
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
    if (is.null(model$calibration)) {
        return(NULL)
    }
    sample <- model$calibration$known$sample
    basis <- .format(c(
        if (anyNA(sample)) "a typical composition",
        if (!all(is.na(sample))) "{sum(!is.na(sample))} measured sample{?s}"
    ))
    c(
        paste0("Calibrated to ", paste(basis, collapse = " and "), "."),
        .outsideNotice(model), .validationNotice(model)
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
