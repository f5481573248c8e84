# Levels and abundances count as at least this share of their mean, which keeps
# the logarithm of an absent one finite.
.minLevel <- 1/32
# The customary level of an interval.
.confidence <- 0.95

#' Test whether the composition differs
#'
#' Regresses the logarithm of each source's [relativeAbundance()] on a design,
#' with an ordinary t test. A source's scale cancels in a fold change, so the
#' test is valid whether or not the shares are calibrated.
#'
#' Abundances are relative to the whole sample: if one source rises, the others
#' fall. One below 1/32 of its source's mean counts as 1/32, so that a source
#' can be absent from some samples.
#'
#' The design is read as by [testSources()], but there need be only one sample
#' more than it has coefficients.
#'
#' @inheritParams testSources
#'
#' @return A data frame with a row per `source`:
#' * `logFoldChange`: the log2 ratio of abundances per unit of the coefficient.
#' * `pValue`, and `fdr`, its Benjamini-Hochberg adjustment. They are `NA` for a
#'   source whose abundance does not vary.
#' * `lower`, `upper`: the 95% confidence interval of `logFoldChange`.
#'
#' @seealso [testSources()], [plotDifferences()]
#' @examples
#' mixtures <- simulateMixtures("expression", nSamples = 20)
#' fit <- cam(mixtures$X, k = 3)
#' dose <- mixtures$A[, 1] + rnorm(20, sd = 0.1)
#' testAbundance(fit, ~dose, data.frame(dose))
#' @export
testAbundance <- function(fit, design, data = NULL, coef = NULL,
    k = nSources(fit)) {
    model <- .model(fit, k, sources = FALSE)
    .checkAmounts(model)
    design <- .readDesign(.fitData(fit), model, design, data, coef)
    abundance <- relativeAbundance(fit, k)[design$samples, , drop = FALSE]
    logged <- log2(pmax(abundance, .minLevel))
    # A source that is in no sample has no mean to be relative to.
    logged[is.na(logged)] <- 0
    tests <- lapply(design$coef, .testColumn, design$matrix, logged)
    sources <- colnames(model$mixing)
    data.frame(
        source = factor(sources, sources), .combineTests(tests),
        row.names = NULL
    )
}

# Sources are too few, and too unlike, to moderate each other's variances.
.testColumn <- function(column, matrix, logged) {
    fits <- limma::lmFit(t(logged), matrix)
    change <- fits$coefficients[, column]
    error <- fits$stdev.unscaled[, column] * fits$sigma
    error[apply(logged, 2L, stats::sd) < .roundingError] <- NA
    df <- fits$df.residual
    margin <- error * stats::qt((1 + .confidence) / 2, df)
    data.frame(
        logFoldChange = change,
        pValue = 2 * stats::pt(-abs(change / error), df),
        lower = change - margin, upper = change + margin
    )
}
