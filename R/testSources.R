#' Test which features differ within each source
#'
#' Finds the features whose level in a source differs between conditions, apart
#' from any difference in how much of that source the samples hold.
#'
#' Each feature is regressed on the mixing matrix and on its products with the
#' tested variable. The weights follow a model of the noise that is learnt from
#' the data, and outliers are pulled in. The variance is a sandwich estimate,
#' moderated by limma, so the groups may differ in size and in noise. A change
#' is then credited to sources by comparing hypotheses: one source changed, or
#' two, or three (with up to nine sources), or all alike. All features together
#' show how common each kind of change is.
#'
#' The p-value is the larger of two. One is a moderated F test that the feature
#' changed at all. The other is the expected share of unchanged sources that
#' look at least as changed as this one. So a feature that surely changed, in a
#' source that cannot be told, has a small `fdrAny` but no small `pValue`.
#'
#' @section Designs:
#' A design can have groups, continuous variables and covariates. A covariate
#' has its own effect in each source if half of the samples then remain to
#' estimate the noise, and otherwise multiplies all sources alike. A `batch`
#' that was given to the fit is always a covariate.
#'
#' If people gave several samples, name them in `block`, whether you compare
#' within people or between them. Without it, samples that look like repeats get
#' a warning. Pairs can also be a term, as in `~ patient + time`. Numbers under
#' a heading such as `patient` or `donor` are labels; other numbers are a slope,
#' with a warning if they repeat as pairs do.
#'
#' The test needs twice as many samples as sources, one more for each other
#' coefficient, and two to spare. With fewer, the rarest of the sources under 5%
#' are left out, with a notice. Telling sources apart takes many more, and
#' takes samples that vary in composition. Samples with a missing or blank value
#' in the design are left out, with a notice. A confounded design is an error,
#' and so is a comparison with a group of one.
#'
#' @section When the mixing matrix was estimated:
#' Errors in A could pass for changes in many features at once, so A is first
#' refitted to all features, robustly. The further that moves it, the more
#' evidence it takes to credit a change to a second source. The markers that
#' defined A are not tested. Of a `mixing` that you gave, only the depth of each
#' sample is refitted, so it may hold shares of cells or of the signal. Beta
#' values have no depth, so shares that you gave or that come from a reference
#' are used as they are.
#'
#' Some things cannot be known. A like change in most features of a source is
#' taken for a change in its amount, and so are changes in many of a reference's
#' markers. More of a cell type that the fit lacks passes for a change in those
#' that it has; there is a warning if the finds vary together within the groups,
#' as they then do. A blind fit may take features that change together for a
#' source of their own. After a blind fit of a cohort most changes are missed
#' and many finds are wrong, and the test says so: prefer [camTissue()] or
#' [camGuided()].
#'
#' @inheritParams mixingProportions
#' @param design A formula with an intercept and nothing on its left, such as
#'   `~ age + group`.
#' @param data A data frame of the design's variables. By default, the `colData`
#'   or `pData` of the fitted data. Rows are matched to samples by their names
#'   or by a column of sample names, and without either are taken in order.
#'   Letter case, and what [make.names()] does to a name, make no difference.
#'   Numbers that could be either the samples' names or a count of the rows are
#'   an error, unless their column is called `sample`.
#' @param coef The coefficient to test, by its name or number in
#'   [model.matrix()]. By default, the last. The name of a term, such as a
#'   factor, stands for all its coefficients. Several are tested for a
#'   difference in any: each row then describes the most significant, with
#'   Bonferroni's correction.
#' @param nThreads Integer, the number of threads. It does not affect the
#'   result.
#' @param block The person, or other unit, that each sample comes from: the name
#'   of a column of `data` or of the `colData`, or a label per sample. Samples
#'   of a block are taken to correlate, and errors are judged by whole blocks.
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
#'   `"too little signal"`: the share is below 5%, except in methylation.
#'   `"marker"`: the feature defined a source. `"too few values"`: it is all
#'   zero, or has too many gaps. `"confounded"`: the source, or the feature's
#'   values, occur on one side of the comparison only.
#' * `difference`, for methylation only: the change of the source's beta value
#'   per unit of the coefficient, given that this source changed.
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
    mixtures <- .fitData(fit)
    design <- .readDesign(mixtures, model, design, data, coef, block)
    tested <- .sourcesToTest(model$mixing, design)
    model$mixing <- model$mixing[, tested, drop = FALSE]
    .checkMemory(3 * k^2 * nrow(mixtures$values), "Testing every feature")

    design$blockRatio <- .consensusRatio(mixtures, model$mixing, design)
    composition <- .mixingForTests(
        mixtures, model$mixing, design$samples, model$table$origin
    )
    markers <- unlist(model$table$members)
    weights <- .fitControl(fit)$sampleWeights[design$samples]
    tests <- lapply(design$coef, function(column) {
        regression <- .regressionModel(design, column, composition)
        fits <- .regressFeatures(mixtures, regression, weights, nThreads)
        .testSlopes(fits, regression, markers, mixtures, nThreads)
    })
    table <- .sourceTests(tests, .featureIds(mixtures), colnames(model$mixing))

    .warnIfRepeats(mixtures, model$mixing, design)
    .warnIfCommonCause(table, mixtures, model$mixing, design)
    if (.isBlind(model)) {
        .warnIfBlind(model$mixing, design, .isBundled(model), mixtures)
    }
    if (all(tested)) table else .withUntested(table, tested)
}

# Adds the rows of the sources that were left out.
.withUntested <- function(table, tested) {
    first <- rep(seq(1L, nrow(table), by = sum(tested)), each = length(tested))
    table <- table[first + (cumsum(tested) - 1L) * tested, ]
    table$source <- factor(names(tested), names(tested))
    numbers <- c("logFoldChange", "pValue", "fdr", "share", "difference")
    table[!tested, intersect(numbers, names(table))] <- NA
    table$note[!tested] <- "too little signal"
    `rownames<-`(table, NULL)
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
        table[intersect(c("share", "note", "difference"), names(table))]
    )
}
