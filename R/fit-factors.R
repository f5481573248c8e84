# Profiles from another study put each source's amounts off by a factor. The
# cohort shows those factors in two ways. Both fade as the markers' scatter
# does, and so leave matching profiles alone.

# Markers scatter by under 0.25 on the log scale within a study, and by 0.4 to 1
# between studies.
.foreignScatter <- 0.3
# The log of a source's factor is about this share of that scatter.
.factorPerScatter <- 0.25
# Samples enough to compare two fits by.
.pilotSamples <- 20L
# Samples share their errors, so this many count as one in fixing the factors,
# and more than the most add no certainty.
.samplesPerEvidence <- 5
.mostSamples <- 100
# Shares, and their sums, are known no better than this.
.leastShare <- 0.01

# The factors for the amounts of a `fit` from .fitReference().
.sourceFactors <- function(fit, data, reference, nThreads) {
    samples <- data$distinct[rowSums(fit$amounts)[data$distinct] > 0]
    if (!fit$design$multiplicative || length(samples) == 0L) {
        return(reference$factors)
    }
    scatter <- stats::median(fit$scatter[samples])
    spread <- .factorPerScatter * scatter
    if (reference$rest) {
        known <- fit$amounts * fit$sums$profiles / fit$sums$total
        known <- known[samples, -ncol(known), drop = FALSE]
        rest <- .restAbundance(fit$design, samples, fit$sums$total[samples])
        return(c(.closingFactors(known, rest, spread), 1))
    }
    samples <- .spreadOut(samples, .mostSamples)
    design <- .ofSamples(fit$design, samples)
    amounts <- fit$amounts[samples, , drop = FALSE]
    # Outliers such as globins belong to no known source, so they are capped.
    found <- .compareWithFit(design, amounts, nThreads)
    signal <- amounts * found$profileSums / found$cappedTotal
    # Quantile normalisation assumes that most features are no markers.
    strength <- .fadeIn(scatter, .foreignScatter) *
        .nonMarkerShare(design$profiles)
    factors <- .quantileFactors(fit, samples, nThreads)^strength
    factors <- factors * .closingFactors(
        .scaleColumns(signal, factors), rep(1, length(samples)), spread
    )
    # Only their ratios are known, so the cohort's fitted total stays.
    factors * sum(signal) / sum(signal %*% factors)
}

.ofSamples <- function(problem, samples) {
    problem$x <- problem$x[problem$rows, samples, drop = FALSE]
    problem$rows <- seq_along(problem$rows)
    problem
}

# How the mean shares change if each profile keeps its ranks and its total, but
# takes the samples' distribution of values. Protocols differ in that, and so do
# cell types that had few cells or a few dominant genes.
.quantileFactors <- function(fit, samples, nThreads) {
    samples <- .spreadOut(samples, .pilotSamples)
    problem <- .ofSamples(fit$problem, samples)
    quantiles <- rowMeans(apply(problem$x, 2L, function(sample) {
        sorted <- sort(sample)
        at <- ceiling(problem$rows / length(sample) * length(sorted))
        prop.table(sorted[at])
    }))
    totals <- colSums(problem$profiles)
    ranks <- apply(problem$profiles, 2L, rank, ties.method = "min")
    mapped <- (problem$profiles > 0) * (quantiles[ranks] + .Machine$double.eps)
    problem$profiles <- .scaleColumns(mapped, totals / colSums(mapped))
    meanShares <- function(amounts) {
        signal <- colMeans(amounts / colSums(problem$x, na.rm = TRUE))
        prop.table(signal * totals * problem$unit) + .leastShare
    }
    normalised <- .fitDesign(.referenceDesign(problem), nThreads)$amounts
    ratios <- meanShares(normalised) /
        meanShares(fit$amounts[samples, , drop = FALSE])
    replace(ratios, is.na(ratios), 1)
}

# The abundance of the rest in the `samples`, with a mean of 1. Each tumour has
# only some of the rest's markers, so their plain mean is steadier than a fit.
.restAbundance <- function(design, samples, totals) {
    own <- which(max.col(design$profiles, "first") == ncol(design$profiles))
    rows <- design$rows[utils::head(own, .markersEach)]
    x <- .scaleColumns(design$x[rows, samples, drop = FALSE], 1 / totals)
    level <- colMeans(x / rowMeans(x, na.rm = TRUE), na.rm = TRUE)
    replace(level, is.na(level), 1)
}

# The `known` shares of the signal must add up: what they leave of each sample
# is in proportion to `rest`, whose mean is 1. These are the likeliest factors,
# if each has a part of its own and a shared part, of log deviation `spread`.
.closingFactors <- function(known, rest, spread) {
    evidence <- min(nrow(known), .mostSamples) / .samplesPerEvidence
    means <- colMeans(known) + .Machine$double.eps
    moments <- crossprod(cbind(rest, 1 - rest, known)) / nrow(known)
    factorsAt <- function(z) exp(spread * (z[-1L] + z[[1L]]))
    misfit <- function(z) {
        factors <- factorsAt(z)
        # The errors lie in the known shares, so they are relative to those.
        terms <- c(1, c(1, -factors) / sum(means * factors))
        variance <- sum(terms * moments %*% terms)
        evidence * log(variance + .leastShare^2) + sum(z^2)
    }
    # Wide steps for the gradient keep rounding errors out of the result.
    steps <- rep(0.05, ncol(known) + 1L)
    best <- stats::optim(
        0 * steps, misfit, method = "BFGS", control = list(ndeps = steps)
    )
    factorsAt(best$par)
}
