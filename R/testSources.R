# Below this share of a feature's signal, a threefold change in a source is lost
# in the ordinary variation of the others.
.minShare <- 0.05

#' Test which features differ within each source
#'
#' Finds the features whose level in a source differs between conditions, apart
#' from any difference in how much of that source the samples hold.
#'
#' Each feature is regressed on the mixing matrix and on its products with the
#' tested variable. The weights follow a noise of the noise that is learnt from
#' the data, outliers are pulled in, and limma moderates the variances. A change
#' is then credited to sources by comparing accounts of it: one source changed,
#' or two, or three (with up to nine sources), or all alike. All features
#' together show how common each kind of change is.
#'
#' The p-value is the larger of two. One is a moderated F test that the feature
#' changed at all. The other is the expected share of unchanged sources that
#' look at least as changed as this one. So a feature that surely changed, in a
#' source that cannot be told, has a small `fdrAny` but no small `pValue`.
#'
#' @section Designs:
#' A design can have groups, continuous variables and covariates. For paired
#' samples add the pair, as in `~ patient + time`. A covariate has its own
#' effect in each source if half of the samples then remain to estimate the
#' noise, and otherwise multiplies all sources alike. A `batch` that was given
#' to the fit is always a covariate.
#'
#' The test needs twice as many samples as sources, one more for each other
#' coefficient, and two to spare. Telling sources apart takes many more, and
#' takes samples that vary in composition. Samples with a missing or blank value
#' in the design are left out, with a notice. A confounded design is an error,
#' and so is a comparison with a group of one.
#'
#' @section When the mixing matrix was estimated:
#' Errors in A could pass for changes in many features at once, so A is first
#' refitted to all features, robustly. The further that moves it, the more
#' evidence it takes to credit a change to a second source. The markers that
#' defined A are not tested. Of a `mixing` that you gave, only the depth of each
#' sample is refitted, so it may hold shares of cells or of the signal.
#'
#' Some things cannot be known. A like change in most features of a source is
#' taken for a change in its amount. A blind fit may take features that change
#' together for a source of their own, which shows in [testAbundance()] instead;
#' there is a warning if one of its sources follows the tested variable closely.
#' A change in a cell type that the fit lacks is credited to those that it has.
#' In the benchmarks, blind fits of cohorts find under a fifth of the changes,
#' and up to three in ten of their finds are wrong. So where you know markers,
#' prefer [camGuided()].
#'
#' @inheritParams mixingProportions
#' @param design A formula with an intercept and nothing on its left, such as
#'   `~ age + group`.
#' @param data A data frame of the design's variables. By default, the `colData`
#'   or `pData` of the fitted data. Rows are matched to samples by their names
#'   or by a column of sample names, and without either are taken in order.
#'   Letter case, and what [make.names()] does to a name, make no difference.
#' @param coef The coefficient to test, by its name or number in
#'   [model.matrix()]. By default, the last. The name of a term, such as a
#'   factor, stands for all its coefficients. Several are tested for a
#'   difference in any: each row then describes the most significant, with
#'   Bonferroni's correction.
#' @param nThreads Integer, the number of threads. It does not affect the
#'   result.
#'
#' @return A data frame with a row per `feature` and `source`, in the order of
#'   the data:
#' * `logFoldChange`: the log2 ratio of the source's levels, per unit of the
#'   coefficient, given that this source changed. It is shrunk towards zero
#'   where the data say little, and a level counts as at least 1/32 of its mean.
#' * `pValue`, and `fdr`, its Benjamini-Hochberg adjustment over the table.
#' * `fdrAny`: the false discovery rate, over the features, of a change in any
#'   source. It is the same in all rows of a feature.
#' * `share`: the source's share of the feature's signal.
#' * `note`: `NA`, or why the row was not tested and has no p-value.
#'   `"too little signal"`: the share is below 5%. `"marker"`: the feature
#'   defined a source. `"too few values"`: it is all zero, or has too many gaps.
#'   `"confounded"`: the source, or the feature's values, occur on one side of
#'   the comparison only.
#'
#' @seealso [testAbundance()], [plotDifferences()], [sampleProfiles()]
#' @examples
#' mixtures <- simulateMixtures("expression", nSamples = 30, snr = 30)
#' group <- rep(c("control", "treated"), 15)
#' # Treatment triples 20 features in the second source.
#' x <- mixtures$X
#' raised <- 501:520
#' x[raised, ] <- x[raised, ] +
#'     2 * outer(mixtures$S[raised, 2], mixtures$A[, 2] * (group == "treated"))
#'
#' fit <- camGuided(x, mixing = mixtures$A)
#' tests <- testSources(fit, ~group, data.frame(group))
#' head(tests[order(tests$pValue), ])
#' @export
testSources <- function(fit, design, data = NULL, coef = NULL,
    k = nSources(fit), nThreads = 1, block = NULL) {
    .checkRequired()
    model <- .model(fit, k, sources = FALSE)
    nThreads <- .checkThreads(nThreads)
    .checkAmounts(model)
    design <- .readDesign(.fitData(fit), model, design, data, coef, block)
    .checkEnoughSamples(design, k)
    mixtures <- .fitData(fit)
    control <- .fitControl(fit)
    .checkMemory(3 * k^2 * nrow(mixtures$values), "Testing every feature")
    composition <- .mixingForTests(
        mixtures, model$mixing, design$samples, control$method == "known mixing"
    )
    if (is.null(control$prior)) .warnIfAbsorbed(model$mixing, design)
    .warnIfRepeats(mixtures, model$mixing, design)
    composition$blockRatio <- 0
    if (anyDuplicated(design$block)) {
        plain <- .plainRegression(mixtures, .learningRows(mixtures, .noiseValues), model$mixing, design)
        composition$blockRatio <- .blockRatio(plain$y, plain$matrix, design$block)
    }
    markers <- unlist(c(model$members, control$prior$markers))
    weights <- control$sampleWeights[design$samples]
    tests <- lapply(design$coef, function(column) {
        regression <- .regressionModel(design, column, composition)
        fits <- .regressFeatures(mixtures, regression, weights, nThreads)
        .testSlopes(fits, regression, markers, nThreads)
    })
    .sourceTests(tests, .featureIds(mixtures), colnames(model$mixing))
}

.sourceTests <- function(tests, features, sources) {
    k <- length(sources)
    table <- .combineTests(tests)
    pAny <- do.call(pmin, c(lapply(tests, `[[`, "pAny"), na.rm = TRUE))
    pAny <- length(tests) * pAny[seq(1L, length(pAny), by = k)]
    data.frame(
        feature = rep(features, each = k), source = factor(sources, sources),
        table[c("logFoldChange", "pValue", "fdr")],
        fdrAny = rep(stats::p.adjust(pAny, "BH"), each = k),
        table[c("share", "note")]
    )
}

# A row per feature and source, the sources running fastest.
.testSlopes <- function(fits, regression, markers, nThreads) {
    fitted <- .fittedFeatures(fits)
    found <- .attributeChanges(.someFits(fits, fitted), nThreads)
    found <- lapply(found, function(part) {
        all <- array(NA_real_, dim(fits$levels))
        all[, fitted] <- part
        as.vector(all)
    })
    share <- prop.table(fits$levels * colMeans(regression$mixing), 2L)
    note <- .whyUntested(fits, share, markers)
    tested <- is.na(note)
    anyTested <- colSums(matrix(tested, nrow(share))) > 0
    pValue <- rep(NA_real_, length(note))
    pValue[tested] <- pmax(
        found$pChange[tested], .tailShare(found$unchanged[tested])
    )
    level <- function(end) {
        pmax(1 + end * found$slope, .minLevel)
    }
    change <- log2(level(regression$ends[[2L]]) / level(regression$ends[[1L]]))
    data.frame(
        logFoldChange = ifelse(tested, change / regression$step, NA_real_),
        pValue = pValue, share = as.vector(share), note = note,
        pAny = ifelse(anyTested[col(share)], found$pAny, NA_real_)
    )
}

.whyUntested <- function(fits, share, markers) {
    k <- nrow(share)
    information <- .ownInformation(fits)
    largest <- rep(colSums(abs(information)) + fits$variance, each = k)
    note <- array(NA_character_, dim(share))
    note[information <= .roundingError * largest] <- "confounded"
    note[share < .minShare] <- "too little signal"
    note[, -.fittedFeatures(fits)] <- "too few values"
    note[, markers] <- "marker"
    as.vector(note)
}
