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
    fits$sumOfSquares <- fits$sumOfSquares + prior$df.prior * prior$var.prior
    fits$df <- fits$df + prior$df.prior
    fits
}

# A slope that most features of a source share is an error in that source's
# amounts. It is estimated with little weight on the features that changed.
.withoutCommonSlopes <- function(fits) {
    constants <- .differencesConstants
    k <- nrow(fits$score)
    for (round in seq_len(constants$commonRounds)) {
        own <- fits$score^2 / pmax(.ownInformation(fits), constants$exact)
        explained <- do.call(pmax, split(own, row(own)))
        left <- pmax(
            fits$sumOfSquares - explained, constants$exact * fits$sumOfSquares
        )
        variance <- left / fits$df
        weights <- variance / (variance + explained / constants$outlier^2)^2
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
    constants <- .differencesConstants
    most <- if (sum(choose(k, seq_len(3L))) <= constants$maxSets) 3L else 2L
    kinds <- lapply(seq_len(min(k, most)), function(size) {
        utils::combn(k, size, function(set) diag(k)[, set, drop = FALSE], FALSE)
    })
    kinds <- c(kinds, list(list(matrix(1, k))))
    families <- expand.grid(kind = kinds, size = constants$changeSizes)
    unlist(Map(function(kind, size, family) {
        lapply(kind, function(own) list(loadings = size * own, family = family))
    }, families$kind, families$size, seq_len(nrow(families))), FALSE)
}

# By expectation-maximisation. The first weight is that of no change.
.familyWeights <- function(fits, patterns, nThreads) {
    constants <- .differencesConstants
    families <- vapply(patterns, `[[`, integer(1), "family")
    nFamilies <- max(families)
    nSources <- vapply(patterns[!duplicated(families)], function(pattern) {
        sum(pattern$loadings != 0)
    }, integer(1))
    penalty <- c(1, constants$parsimony^(pmin(nSources, 3L) - 1L))
    some <- .spreadOut(seq_along(fits$df), constants$learningFeatures)
    likelihood <- .cppAttributeChanges(
        .someFits(fits, some), patterns, penalty, nThreads
    )$families
    counts <- c(constants$priorUnchanged, rep(1 / nFamilies, nFamilies))
    weights <- prop.table(counts)
    for (round in seq_len(constants$priorRounds)) {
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
