#' Test whether the composition differs
#'
#' Regresses the logarithm of each source's share on a design.
#'
#' The shares are those of [mixingProportions()] wherever the sources have a
#' scale: after [calibrateSources()] or [camTissue()], and with known profiles
#' or a known mixing matrix. Otherwise, and for a source that takes no share,
#' the test is of [relativeAbundance()]. That follows the signal and not the
#' cells: if a type with much RNA gives way to one with little, a third seems to
#' rise. Calibrate to test shares of cells.
#'
#' Shares are relative to the whole sample: if one source rises, the others
#' fall. One below 1/32 of its source's mean counts as 1/32, so that a source
#' can be absent from some samples.
#'
#' The t test uses a sandwich estimate of the error, with the degrees of freedom
#' of Bell and McCaffrey, so the groups may differ in size and in spread. For
#' two groups of one size, paired or not, it is the ordinary t test, and where
#' the smaller group varies more, it is Welch's.
#'
#' The design is read as by [testSources()], but there need be only one sample
#' more than it has coefficients.
#'
#' @inheritParams testSources
#'
#' @return A data frame with a row per `source`:
#' * `logFoldChange`: the log2 ratio of shares per unit of the coefficient.
#' * `pValue`, and `fdr`, its Benjamini-Hochberg adjustment. They are `NA` for a
#'   source whose share does not vary.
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
    abundance <- .testedAbundance(model)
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
.testedAbundance <- function(model) {
    abundance <- .abundanceOf(model)
    if (model$unit %in% c("cells", "given")) {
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
