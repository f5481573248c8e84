# The regression of every feature on the sources and on their slopes.

.checkEnoughSamples <- function(design, k) {
    nOther <- ncol(design$matrix) - 2L
    needed <- 2L * k + nOther + .differencesConstants$minDf
    nSamples <- length(design$samples)
    if (nSamples < needed) {
        .abort(
            "samples", "There are too few samples for the design: {nSamples},
            where {k} source{?s} and {nOther} other coefficient{?s} need
            {needed}.",
            "Fit fewer sources, or use {.fn testAbundance}, which needs fewer
            samples."
        )
    }
}

# What .cppRegressFeatures() needs to test one column of the design. The tested
# covariate is centred, and scaled to a `step` of 1 between the means of its low
# and its high values, which are its `ends`. For two groups that is exact.
.regressionModel <- function(design, column, composition) {
    mixing <- composition$mixing
    tested <- design$matrix[, column] - mean(design$matrix[, column])
    ends <- c(mean(tested[tested < 0]), mean(tested[tested > 0]))
    others <- setdiff(seq_along(design$term), c(1L, column))
    covariates <- design$matrix[, others, drop = FALSE]
    term <- design$term[others]
    # A factor's other levels stay uncentred, so that a fold change is against
    # the reference level rather than against the mean of the rest.
    centres <- colMeans(covariates) * (term != design$term[[column]])
    covariates <- sweep(covariates, 2L, centres)
    covariates <- .scaleColumns(covariates, 1 / apply(abs(covariates), 2L, max))
    bySource <- term %in% .termsBySource(covariates, term, mixing)
    list(
        samples = design$samples, mixing = mixing, leak = composition$leak,
        bySource = covariates[, bySource, drop = FALSE],
        shared = covariates[, !bySource, drop = FALSE],
        tested = tested / diff(ends), step = diff(ends),
        ends = ends / diff(ends), floor = .differencesConstants$floor,
        rounds = .differencesConstants$fitRounds,
        reach = .differencesConstants$outlier
    )
}

# Terms get a slope in each source, the smallest first, while half of the
# samples remain to estimate the variance. The rest act on all sources alike.
.termsBySource <- function(covariates, term, mixing) {
    k <- ncol(mixing)
    sizes <- sort(table(term))
    nUnknowns <- 2L * k + ncol(covariates) + cumsum(sizes) * (k - 1L)
    as.integer(names(sizes)[nUnknowns <= nrow(mixing) / 2])
}

# A first fit of some features gives the variance law for the fit of all.
.regressFeatures <- function(data, regression, sampleWeights, nThreads) {
    regress <- function(block, law, residuals = FALSE) {
        block <- block[, regression$samples, drop = FALSE] / .magnitude(data)
        .cppRegressFeatures(block, regression, law, residuals, nThreads)
    }
    rows <- .learningRows(data, .differencesConstants$lawValues)
    law <- .relativeLaw(regression$mixing)
    first <- regress(.readRows(data$values, rows), law, residuals = TRUE)
    first <- .someFits(first, .fittedFeatures(first))
    law <- .fitLaw(
        t(first$squares), t(first$fitted), t(first$levels), regression$mixing,
        first$varianceDf
    )
    if (!is.null(sampleWeights)) {
        law$sample <- mean(sampleWeights) / sampleWeights
    }
    blocks <- .mapBlocks(data$values, function(block, rows) regress(block, law))
    do.call(Map, c(function(...) {
        if (is.matrix(..1)) cbind(...) else c(...)
    }, blocks))
}

.fittedFeatures <- function(fits) {
    fitted <- which(is.finite(fits$variance + fits$sumOfSquares))
    if (length(fitted) == 0L) {
        .abort("samples", "No feature has values in enough samples for the
            design.")
    }
    fitted
}
