# Which sources of a feature changed? Every small set of them is one hypothesis,
# and so is a like change in all. Their prior weights are learnt from the
# features together, and a source's posterior is summed over the hypotheses.

# The standard deviations of a change, against its source's level, that the
# prior mixes. 1 is about threefold.
.changeSizes <- c(0.25, 1)
# Three sources can change independently in a fit of up to this many, and two in
# a larger one, whose sets of three would take too long.
.mostForTriples <- 9L
# Each further source, up to the third, multiplies the likelihood by this. Where
# the data cannot count the sources, the prior then learns the fewest.
.parsimony <- 0.5
# The prior hardly changes after this many rounds.
.priorRounds <- 100L
# Below this share of a feature's signal, a threefold change in a source is lost
# in the ordinary variation of the others.
.minShare <- 0.05
# Levels and abundances count as at least this share of their mean, which keeps
# the logarithm of an absent one finite.
.minLevel <- 1 / 32

# A row per feature and source, the sources running fastest.
.testSlopes <- function(fits, regression, markers, data, nThreads) {
    # The usable rows have an order that does not depend on the data's.
    fitted <- .fittedFeatures(fits)
    fitted <- fitted[order(match(fitted, data$usable))]
    found <- .attributeChanges(.someFits(fits, fitted), nThreads)
    found <- lapply(found, function(part) {
        all <- array(NA_real_, dim(fits$levels))
        all[, fitted] <- part
        as.vector(all)
    })
    share <- prop.table(fits$levels * colMeans(regression$mixing), 2L)
    # A site that is unmethylated in a source can still gain methylation there.
    faint <- share < .minShare & is.null(data$upperBound)
    note <- .whyUntested(fits, faint, markers)
    tested <- is.na(note)
    anyTested <- colSums(matrix(tested, nrow(share))) > 0
    pValue <- rep(NA_real_, length(note))
    pValue[tested] <- pmax(
        found$pChange[tested], .tailShare(found$unchanged[tested])
    )
    level <- function(end) pmax(1 + end * found$slope, .minLevel)
    change <- log2(level(regression$ends[[2L]]) / level(regression$ends[[1L]]))
    table <- data.frame(
        logFoldChange = replace(change / regression$step, !tested, NA),
        pValue = pValue, share = as.vector(share), note = note,
        pAny = replace(found$pAny, !anyTested[col(share)], NA)
    )
    if (!is.null(data$upperBound)) {
        betas <- as.vector(fits$levels) * .magnitude(data) / data$upperBound
        at <- function(end) pmin(pmax(betas * (1 + end * found$slope), 0), 1)
        change <- at(regression$ends[[2L]]) - at(regression$ends[[1L]])
        table$difference <- replace(change / regression$step, !tested, NA)
    }
    table
}

.whyUntested <- function(fits, faint, markers) {
    k <- nrow(faint)
    information <- .ownInformation(fits)
    largest <- rep(colSums(abs(information)) + fits$variance, each = k)
    note <- array(NA_character_, dim(faint))
    note[information <= .roundingError * largest] <- "confounded"
    note[faint] <- "too little signal"
    note[, -.fittedFeatures(fits)] <- "too few values"
    note[, markers] <- "marker"
    as.vector(note)
}

# `fits` is from .cppRegressFeatures(), without the features that have no fit.
# Returns, for each source of each feature: the `slope`; the probability that it
# is `unchanged`; `pChange`, the moderated F test of the likeliest hypothesis in
# which it changed; and `pAny`, the feature's p-value for a change anywhere.
.attributeChanges <- function(fits, nThreads) {
    # Moderation may raise a feature's variance but not lower it: a noisy
    # feature that passed for a usual one would be the first false find.
    prior <- .moderate(fits$variance, fits$varianceDf)
    df <- fits$varianceDf + prior$df.prior
    fits$sumOfSquares <- fits$explained +
        df * pmax(fits$variance, prior$var.post)
    fits$df <- df + nrow(fits$score)
    fits <- .withoutCommonSlopes(fits)
    patterns <- .changePatterns(nrow(fits$score))
    weights <- .familyWeights(fits, patterns, nThreads)
    found <- .cppAttributeChanges(fits, patterns, weights, nThreads)
    df <- rep(fits$df, each = nrow(fits$score)) - found$nChanges
    found$pChange <- stats::pf(
        found$statistic, found$nChanges, df,
        lower.tail = FALSE
    )
    found$pAny <- pmax(
        .tailShare(found$families[1L, ]), matrixStats::colMins(found$pChange)
    )[col(found$pChange)]
    found[c("slope", "unchanged", "pChange", "pAny")]
}

# A slope that most features of a source share is an error in that source's
# amounts. It is estimated with little weight on the features that changed.
.withoutCommonSlopes <- function(fits) {
    k <- nrow(fits$score)
    own <- fits$score^2 / pmax(.ownInformation(fits), .roundingError)
    explained <- matrixStats::colMaxs(own)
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
    fits
}

# Sources by features: the diagonals of the features' information matrices.
.ownInformation <- function(fits) {
    k <- nrow(fits$score)
    fits$information[seq(1L, k^2, by = k + 1L), , drop = FALSE]
}

# A family is the patterns with one number of sources and one size of change.
.changePatterns <- function(k) {
    most <- if (k <= .mostForTriples) 3L else 2L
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
    some <- .spreadOut(seq_along(fits$df), .learningFeatures / 2)
    likelihood <- .cppAttributeChanges(
        .someFits(fits, some), patterns, penalty, nThreads
    )$families
    counts <- c(1, rep(1 / nFamilies, nFamilies))
    weights <- prop.table(counts)
    for (round in seq_len(.priorRounds)) {
        each <- 1 / crossprod(likelihood, weights)
        weights <- prop.table(weights * drop(likelihood %*% each) + counts)
    }
    weights * penalty
}

# For each test, the expected share of the unchanged ones that look at least as
# changed. Benjamini and Hochberg's method turns this into the posterior false
# discovery rate, but for their factor of safety.
.tailShare <- function(unchanged) {
    order <- order(unchanged)
    sorted <- unchanged[order]
    tail <- cumsum(sorted) / max(sum(sorted), 1)
    replace(unchanged, order, tail[findInterval(sorted, sorted)])
}
