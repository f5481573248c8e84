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
    k = nSources(fit), block = NULL) {
    .checkRequired()
    model <- .model(fit, k, sources = FALSE)
    .checkAmounts(model)
    abundance <- .testedAbundance(model, .fitControl(fit))
    # A sample with nothing in the calibrated whole has no shares to test.
    model$mixing[rowSums(is.na(abundance)) > 0L, ] <- NA
    design <- .readDesign(.fitData(fit), model, design, data, coef, block)
    .warnIfRepeats(.fitData(fit), model$mixing, design)
    logged <- log2(pmax(abundance[design$samples, , drop = FALSE], .minLevel))
    tests <- lapply(design$coef, .testColumn, design, logged)
    sources <- colnames(model$mixing)
    data.frame(
        source = factor(sources, sources), .combineTests(tests),
        row.names = NULL
    )
}

# Each source against its mean: by its share where the sources have a scale,
# and otherwise by its part of the signal.
.testedAbundance <- function(model, control) {
    abundance <- .abundanceOf(model)
    byTotals <- control$method %in% c("refined", "classic", "known markers")
    if (!is.null(model$calibration) || !byTotals) {
        inside <- .shareFactors(model) > 0
        shares <- .sharesOf(model)[, inside, drop = FALSE]
        means <- colMeans(shares, na.rm = TRUE)
        abundance[, inside] <- .scaleColumns(shares, 1 / means)
    }
    # A source that is in no sample has no mean to be relative to.
    abundance[, colSums(!is.na(abundance)) == 0L] <- 1
    abundance
}

# Sources are too few, and too unlike, to moderate each other's variances.
.testColumn <- function(column, design, logged) {
    found <- do.call(rbind, lapply(seq_len(ncol(logged)), function(j) {
        y <- logged[, j, drop = FALSE]
        ratio <- .blockRatio(y, design$matrix, design$block)
        .robustCoefficient(y, design$matrix, column, design$block, ratio)
    }))
    change <- found[, "estimate"]
    error <- found[, "error"]
    error[matrixStats::colSds(logged) < .roundingError] <- NA
    margin <- error * stats::qt(0.975, found[, "df"])
    data.frame(
        logFoldChange = change,
        pValue = 2 * stats::pt(-abs(change / error), found[, "df"]),
        lower = change - margin, upper = change + margin
    )
}
