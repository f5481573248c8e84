# The regression of every feature on the sources and on their slopes.

# However well A fits, this share of a change may show in other sources. Impure
# markers mix the columns of an estimate without harming its fit.
.leastSpill <- 0.1
# The same for shares that are not refitted. It is the largest value that cost
# hardly any finds in cohorts of blood methylation.
.methylationSpill <- 0.3
# Known shares of cells are taken to differ in their signal per cell by no more
# than this, either way, on the log scale.
.widestContent <- 1.5
# A source with a smaller mean share can be left out of a small study.
.rareShare <- 0.05

# An error in A is shared by all features, so if it follows the design it passes
# for a change in all of them. Markers vary between people for reasons of their
# own, which makes that likely. So A is fitted again, to all features.
#
# Returns the `mixing` of the given samples, and each source's `spill`: the part
# of a change that may be misplaced, judged by how far its column moved. Of a
# matrix that the user gave, only the depth of the samples is corrected.
.mixingForTests <- function(data, mixing, samples, origin) {
    mixing <- pmax(mixing[samples, , drop = FALSE], 0)
    given <- all(origin == "mixing")
    # Most CpGs differ more between people than between cell types, so they
    # would make known shares worse.
    if (!is.null(data$upperBound) && all(origin %in% c("mixing", "profile"))) {
        spill <- rep(.methylationSpill, ncol(mixing))
        return(list(mixing = prop.table(mixing, 1L), spill = spill))
    }
    mixing <- mixing / mean(rowSums(mixing))
    x <- .readUsable(data, .learningRows(data))[, samples, drop = FALSE]
    x <- x[rowSums(x) > 0, , drop = FALSE]
    x <- x / rowMeans(abs(x))
    # The features give the span of A, and the fit still says which direction
    # in it is which source. Repeating this would drift to principal components.
    span <- qr(.refitSamples(x, mixing))
    refitted <- pmax(qr.fitted(span, mixing), .leastExpected * mixing)
    agreement <- diag(.correlation(
        prop.table(mixing, 1L), prop.table(refitted, 1L)
    ))
    if (given) {
        refitted <- .atDepth(prop.table(mixing, 1L), rowSums(refitted), span)
    }
    list(mixing = refitted, spill = sqrt(.leastSpill^2 + 1 - agreement^2))
}

# Given shares may be of cells, which differ in their signal. A sample's signal
# then stands for fewer cells the more it has of the bright ones. So the `depth`
# is divided by the signal per cell that brings the columns closest to `span`.
.atDepth <- function(shares, depth, span) {
    mixing <- function(logContent) {
        shares * depth / drop(shares %*% exp(logContent))
    }
    misfit <- function(logContent) {
        outside <- qr.resid(span, .unitColumns(mixing(logContent)))
        log(sum(outside^2) + .roundingError)
    }
    best <- mixing(stats::optim(
        numeric(ncol(shares)), misfit,
        method = "L-BFGS-B", lower = -.widestContent, upper = .widestContent
    )$par)
    best / mean(rowSums(best))
}

# Each sample's robust regression on the sources that `mixing` implies. Features
# that changed, or that vary much for any other reason, count for little.
.refitSamples <- function(x, mixing) {
    depth <- rowSums(mixing)
    shares <- mixing / depth
    # Sources may go below zero, as features lie outside too thin a cone.
    sources <- t(.solveGram(crossprod(shares), t(x %*% (shares / depth))))
    fitted <- tcrossprod(sources, mixing)
    residuals <- x - fitted
    scale <- pmax(fitted, outer(rep(.leastExpected, nrow(x)), depth))^2
    variance <- rowMeans(residuals^2 / scale) + .roundingError
    weights <- 1 / (scale * variance + residuals^2 / .outlierSpread)
    k <- ncol(mixing)
    pairs <- sources[, rep(seq_len(k), k), drop = FALSE] *
        sources[, rep(seq_len(k), each = k), drop = FALSE]
    grams <- crossprod(pairs, weights)
    moments <- crossprod(sources, weights * residuals)
    steps <- vapply(seq_len(ncol(x)), function(i) {
        .solveGram(matrix(grams[, i], k), moments[, i])
    }, numeric(k))
    mixing + matrix(steps, nrow(mixing), byrow = TRUE)
}

# Features relative to their size, as samples by features, and the `matrix` of a
# plain regression on the design, the sources and their slopes. That is enough
# to see how the residuals go together.
.plainRegression <- function(data, mixing, design,
    rows = .learningRows(data, .learningValues)) {
    mixing <- pmax(mixing[design$samples, , drop = FALSE], 0)
    shares <- prop.table(mixing, 1L)
    x <- .readUsable(data, rows)[, design$samples, drop = FALSE]
    y <- t(x / .magnitude(data)) * (mean(mixing) / rowSums(mixing))
    # The slopes of rare sources would use up the residuals of a small study.
    common <- shares[, colMeans(shares) >= .rareShare, drop = FALSE]
    slopes <- lapply(design$coef, function(j) common * design$matrix[, j])
    list(
        y = .unitColumns(y), shares = shares,
        matrix = cbind(design$matrix, shares, do.call(cbind, slopes))
    )
}

.consensusRatio <- function(data, mixing, design) {
    if (!anyDuplicated(design$block)) {
        return(0)
    }
    plain <- .plainRegression(data, mixing, design)
    .blockRatio(plain$y, plain$matrix, design$block)
}

# Flags the sources to test. Those that are absent are left out, and so are the
# rarest if the samples are too few for all.
.sourcesToTest <- function(mixing, design) {
    shares <- prop.table(pmax(mixing[design$samples, , drop = FALSE], 0), 1L)
    shares <- colMeans(shares)
    nOther <- ncol(design$matrix) - 2L
    nSamples <- length(design$samples)
    # A level and a slope for each source, and two degrees of freedom to spare.
    most <- (nSamples - nOther - 2L) %/% 2L
    tested <- shares >= .rareShare |
        shares > 0 & rank(-shares, ties.method = "first") <= most
    k <- sum(tested)
    if (k > most) {
        .abort(
            "samples", "There are too few samples for the design: {nSamples},
            where {k} source{?s} and {nOther} other coefficient{?s} need
            {2L * k + nOther + 2L}.",
            "Fit fewer sources, or use {.fn testAbundance}, which needs fewer
            samples."
        )
    }
    if (any(!tested & shares > 0)) {
        .inform("design", "The samples are too few to test every source, so the
            rarest are left out: {(.firstFew(names(which(!tested)), 8L))}.")
    }
    tested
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
    # Terms get a slope in each source, the smallest first, while half of the
    # samples remain to estimate the variance. The rest act on all alike.
    k <- ncol(mixing)
    sizes <- sort(table(term))
    nUnknowns <- 2L * k + length(term) + cumsum(sizes) * (k - 1L)
    bySource <- term %in% names(sizes)[nUnknowns <= nrow(mixing) / 2]
    list(
        samples = design$samples, mixing = mixing, spill = composition$spill,
        block = design$block, blockRatio = design$blockRatio,
        bySource = covariates[, bySource, drop = FALSE],
        shared = covariates[, !bySource, drop = FALSE],
        tested = tested / diff(ends), step = diff(ends),
        ends = ends / diff(ends), floor = .leastExpected,
        reach = .outlierSpread
    )
}

# A first fit of some features gives the noise model for the fit of all.
.regressFeatures <- function(data, regression, sampleWeights, nThreads) {
    regress <- function(block, noise, residuals = FALSE) {
        # The noise model describes single samples, whoever they come from.
        if (residuals) regression$blockRatio <- 0
        block <- block[, regression$samples, drop = FALSE] / .magnitude(data)
        .cppRegressFeatures(block, regression, noise, residuals, nThreads)
    }
    rows <- .learningRows(data, .learningValues)
    noise <- list(
        sample = rep(1, nrow(regression$mixing)), relative = 1, counting = 0,
        source = rep(0, ncol(regression$mixing)), additive = 0
    )
    first <- regress(.readRows(data$values, rows), noise, residuals = TRUE)
    first <- .someFits(first, .fittedFeatures(first))
    noise <- .fitVariances(
        t(first$squares), t(first$fitted), t(first$levels), regression$mixing,
        first$varianceDf
    )
    if (!is.null(sampleWeights)) {
        noise$sample <- mean(sampleWeights) / sampleWeights
    }
    blocks <- .mapBlocks(data$values, function(block, rows) {
        regress(block, noise)
    })
    do.call(Map, c(function(...) {
        if (is.matrix(..1)) cbind(...) else c(...)
    }, blocks))
}

.fittedFeatures <- function(fits) {
    fitted <- which(is.finite(fits$variance + fits$explained))
    if (length(fitted) == 0L) {
        .abort("samples", "No feature has values in enough samples for the
            design.")
    }
    fitted
}

.someFits <- function(fits, features) {
    lapply(fits, function(part) {
        if (is.matrix(part)) part[, features, drop = FALSE] else part[features]
    })
}
