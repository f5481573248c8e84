# What all features share is learnt from an even sample of at most this many of
# them, and the few numbers of the noise model from this many values.
.noiseValues <- 1e+05
# Rounds after which the regressions, the noise model, the common slopes and
# the prior hardly change.
.fitRounds <- 2L
.commonRounds <- 4L
.priorRounds <- 100L
# The degrees of freedom of the t distribution that robust weights assume.
.robustDf <- 4
# The standard deviations of a change, against its source's level, that the
# prior mixes. 1 is about threefold.
.changeSizes <- c(0.25, 1)
# Up to three sources of a feature can change independently, or two if three
# would make more sets of sources than this.
.maxSets <- 130L
# Before it sees the data, the prior has this many unchanged features to one
# that changed.
.priorUnchanged <- 10
# Each further source, up to the third, multiplies the likelihood by this. Where
# the data cannot count the sources, the prior then learns the fewest.
.parsimony <- 0.5
# However well A fits, this share of a change may show in other sources. Impure
# markers mix the columns of an estimate without harming its fit.
.leastSpill <- c(given = 0.05, estimated = 0.2)
# A blind source that follows the tested variable more closely than this is more
# the variable than not, with about two thirds of its variance.
.absorbing <- 0.8
# The fewest degrees of freedom that a variance is taken from.
.minDf <- 2L
# This quantile of the features' variances bounds the technical noise.
.quietest <- 0.05

# An error in A is shared by all features, so if it follows the design it passes
# for a change in all of them. Markers vary between people for reasons of their
# own, which makes that likely. So A is fitted again, to all features.
#
# Returns the `mixing` of the given samples, and each source's `spill`: the share
# of a change that may be misplaced, judged by how far its column moved. Of a
# matrix that the user gave, only the depth of the samples is corrected.
.mixingForTests <- function(data, mixing, samples, given) {
    mixing <- pmax(mixing[samples, , drop = FALSE], 0)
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
    least <- .leastSpill[[if (given) "given" else "estimated"]]
    list(mixing = refitted, spill = sqrt(least^2 + 1 - agreement^2))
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
    reach <- .openScale
    best <- mixing(stats::optim(
        numeric(ncol(shares)), misfit,
        method = "L-BFGS-B", lower = -reach, upper = reach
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
    scale <- pmax(fitted, .leastExpected * rep(depth, each = nrow(x)))
    squares <- ((x - fitted) / scale)^2
    variance <- rowMeans(squares)
    variance <- variance + .roundingError +
        stats::quantile(variance, .quietest)
    weights <- 1 / (scale^2 * (variance + squares / .robustDf))
    steps <- vapply(seq_len(ncol(x)), function(i) {
        weighted <- sources * weights[, i]
        .solveGram(
            crossprod(weighted, sources),
            crossprod(weighted, x[, i] - fitted[, i])
        )
    }, numeric(ncol(mixing)))
    mixing + matrix(steps, nrow(mixing), byrow = TRUE)
}

# Features that change together look like a source to a blind fit, which then
# explains their change away.
.warnIfAbsorbed <- function(mixing, design) {
    shares <- prop.table(pmax(mixing[design$samples, , drop = FALSE], 0), 1L)
    follows <- .correlation(shares, design$matrix[, design$coef, drop = FALSE])
    close <- rowSums(abs(follows) > .absorbing) > 0
    if (any(close)) {
        .warn(
            "design", "The tested variable is closely followed by
            {(.firstFew(colnames(mixing)[close]))}. The blind fit may have taken
            features that changed for a source, and their changes are then not
            found here.",
            "See {.fn testAbundance}, or give markers to {.fn camGuided}."
        )
    }
}

# The regression of every feature on the sources and on their slopes.

.checkEnoughSamples <- function(design, k) {
    nOther <- ncol(design$matrix) - 2L
    needed <- 2L * k + nOther + .minDf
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
        samples = design$samples, mixing = mixing, spill = composition$spill,
        block = design$block, blockRatio = composition$blockRatio,
        bySource = covariates[, bySource, drop = FALSE],
        shared = covariates[, !bySource, drop = FALSE],
        tested = tested / diff(ends), step = diff(ends),
        ends = ends / diff(ends), floor = .leastExpected,
        rounds = .fitRounds,
        reach = .outlierSpread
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

# A first fit of some features gives the noise model for the fit of all.
.regressFeatures <- function(data, regression, sampleWeights, nThreads) {
    regress <- function(block, noise, residuals = FALSE) {
        if (residuals) regression$blockRatio <- 0
        block <- block[, regression$samples, drop = FALSE] / .magnitude(data)
        .cppRegressFeatures(block, regression, noise, residuals, nThreads)
    }
    rows <- .learningRows(data, .noiseValues)
    noise <- .relativeNoise(regression$mixing)
    first <- regress(.readRows(data$values, rows), noise, residuals = TRUE)
    first <- .someFits(first, .fittedFeatures(first))
    noise <- .fitVariances(
        t(first$squares), t(first$fitted), t(first$levels), regression$mixing,
        first$varianceDf
    )
    if (!is.null(sampleWeights)) {
        noise$sample <- mean(sampleWeights) / sampleWeights
    }
    blocks <- .mapBlocks(data$values, function(block, rows) regress(block, noise))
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

# Which sources of a feature changed? Every small set of them is one account,
# and so is a like change in all. The accounts' prior weights are learnt from
# the features together, and a source's posterior is summed over the accounts.

# `fits` is from .cppRegressFeatures(), without the features that have no fit.
# Returns, for each source of each feature: the `slope`; the probability that it
# is `unchanged`; `pChange`, the moderated F test of the likeliest account in
# which it changed; and `pAny`, the feature's p-value for a change anywhere.
.attributeChanges <- function(fits, nThreads) {
    fits <- .withoutCommonSlopes(.withVariancePrior(fits))
    patterns <- .changePatterns(nrow(fits$score))
    weights <- .familyWeights(fits, patterns, nThreads)
    found <- .cppAttributeChanges(fits, patterns, weights, nThreads)
    df <- rep(fits$df, each = nrow(fits$score)) - found$nChanges
    found$pChange <- stats::pf(
        found$statistic, found$nChanges, df,
        lower.tail = FALSE
    )
    found$pAny <- pmax(
        .tailShare(found$families[1L, ]),
        do.call(pmin, split(found$pChange, row(found$pChange)))
    )[col(found$pChange)]
    found[c("slope", "unchanged", "pChange", "pAny")]
}

.withVariancePrior <- function(fits) {
    prior <- .moderate(fits$variance, fits$varianceDf)
    df <- fits$varianceDf + prior$df.prior
    fits$sumOfSquares <- fits$explained +
        df * pmax(fits$variance, prior$var.post)
    fits$df <- df + nrow(fits$score)
    fits
}

# A slope that most features of a source share is an error in that source's
# amounts. It is estimated with little weight on the features that changed.
.withoutCommonSlopes <- function(fits) {
    k <- nrow(fits$score)
    for (round in seq_len(.commonRounds)) {
        own <- fits$score^2 / pmax(.ownInformation(fits), .roundingError)
        explained <- do.call(pmax, split(own, row(own)))
        left <- pmax(
            fits$sumOfSquares - explained, .roundingError * fits$sumOfSquares
        )
        variance <- left / fits$df
        weights <- variance / (variance + explained / .outlierSpread^2)^2
        common <- .solveGram(
            matrix(fits$information %*% weights, k), fits$score %*% weights
        )
        shift <- kronecker(t(common), diag(k)) %*% fits$information
        fits$sumOfSquares <- fits$sumOfSquares -
            drop(crossprod(2 * fits$score - shift, common))
        fits$score <- fits$score - shift
    }
    fits
}

# Sources by features: the diagonals of the features' information matrices.
.ownInformation <- function(fits) {
    k <- nrow(fits$score)
    fits$information[seq(1L, k^2, by = k + 1L), , drop = FALSE]
}

# A family is the patterns with one number of sources and one size of change.
.changePatterns <- function(k) {
    most <- if (sum(choose(k, seq_len(3L))) <= .maxSets) 3L else 2L
    kinds <- lapply(seq_len(min(k, most)), function(size) {
        utils::combn(k, size, function(set) diag(k)[, set, drop = FALSE], FALSE)
    })
    kinds <- c(kinds, list(list(matrix(1, k))))
    families <- expand.grid(kind = kinds, size = .changeSizes)
    unlist(Map(function(kind, size, family) {
        lapply(kind, function(own) list(loadings = size * own, family = family))
    }, families$kind, families$size, seq_len(nrow(families))), FALSE)
}

# By expectation-maximisation. The first weight is that of no change.
.familyWeights <- function(fits, patterns, nThreads) {
    families <- vapply(patterns, `[[`, integer(1), "family")
    nFamilies <- max(families)
    nSources <- vapply(patterns[!duplicated(families)], function(pattern) {
        sum(pattern$loadings != 0)
    }, integer(1))
    penalty <- c(1, .parsimony^(pmin(nSources, 3L) - 1L))
    some <- .spreadOut(seq_along(fits$df), .learningFeatures)
    likelihood <- .cppAttributeChanges(
        .someFits(fits, some), patterns, penalty, nThreads
    )$families
    counts <- c(.priorUnchanged, rep(1 / nFamilies, nFamilies))
    weights <- prop.table(counts)
    for (round in seq_len(.priorRounds)) {
        each <- 1 / crossprod(likelihood, weights)
        weights <- prop.table(weights * drop(likelihood %*% each) + counts)
    }
    weights * penalty
}

.someFits <- function(fits, features) {
    lapply(fits, function(part) {
        if (is.matrix(part)) part[, features, drop = FALSE] else part[features]
    })
}

# For each test, the expected share of the unchanged ones that look at least as
# changed. Benjamini and Hochberg's method turns this into the posterior false
# discovery rate, but for their factor of safety.
.tailShare <- function(unchanged) {
    sorted <- sort(unchanged)
    tail <- cumsum(sorted) / max(sum(sorted), 1)
    tail[findInterval(unchanged, sorted)]
}

# What the two tests share.

.checkAmounts <- function(model) {
    known <- stats::complete.cases(model$mixing)
    obstacle <- .obstacleToShares(model$mixing[known, , drop = FALSE])
    if (!is.null(obstacle)) {
        .abort("shares", "The sources are not amounts here: {obstacle}.")
    }
}

# One table from a table per coefficient. Each row is that of the coefficient
# with the least p-value, under Bonferroni's correction for the choice.
.combineTests <- function(tests) {
    table <- tests[[1L]]
    for (other in tests[-1L]) {
        better <- which(other$pValue < table$pValue | is.na(table$pValue))
        table[better, ] <- other[better, ]
    }
    table$pValue <- pmin(length(tests) * table$pValue, 1)
    first <- c("logFoldChange", "pValue")
    data.frame(
        table[first],
        fdr = stats::p.adjust(table$pValue, "BH"),
        table[setdiff(names(table), first)]
    )
}

# Features relative to their means, as samples by features, and the `matrix` of
# a plain regression on the sources, their slopes and the design.
.plainRegression <- function(data, rows, mixing, design) {
    mixing <- pmax(mixing[design$samples, , drop = FALSE], 0)
    shares <- prop.table(mixing, 1L)
    x <- .readUsable(data, rows)[, design$samples, drop = FALSE]
    y <- t(x / .magnitude(data)) * (mean(mixing) / rowSums(mixing))
    slopes <- lapply(design$coef, function(j) shares * design$matrix[, j])
    list(
        y = .unitColumns(y), shares = shares,
        matrix = cbind(design$matrix, shares, do.call(cbind, slopes))
    )
}

.warnIfRepeats <- function(data, mixing, design) {
    if (is.null(design$people)) {
        return(invisible())
    }
    some <- utils::head(order(match(design$samples, data$distinct)), .mostCompared)
    matters <- function(alike) {
        any(vapply(design$coef, function(column) {
            .overstates(alike, .influence(design$matrix, column)[some])
        }, NA))
    }
    for (name in names(design$people)) {
        person <- design$people[[name]][some]
        alike <- outer(person, person, "==")
        if (matters(alike & !is.na(alike))) {
            return(.warn(
                "design", "Samples with the same {.var {name}} are counted as
                independent, which makes the p-values too small.",
                "Give {.code block = {deparse1(name)}}."
            ))
        }
    }
    if (.isLink(data$values)) {
        return(invisible())
    }
    plain <- .plainRegression(data, .learningRows(data, .noiseValues), mixing, design)
    alike <- .alikeSamples(plain$y[some, , drop = FALSE], plain$matrix[some, , drop = FALSE])
    if (matters(alike)) {
        pair <- which(alike & lower.tri(alike), arr.ind = TRUE)[1L, ]
        .warn(
            "design", "Some samples, such as
            {(.sampleIds(data)[design$samples[some[rev(pair)]]])}, are as alike as
            repeats from one person. Counting them as independent makes the
            p-values too small.",
            "Give the person, or whatever else they share, as {.arg block}."
        )
    }
}
