# How the sources vary between samples, as sampleProfiles() needs it.

# The factors of all sources together. The time per feature grows with their
# square, and beyond this the profiles gain little.
.nFactors <- 48L
# A source's factors come from this many of its purest features, weighted by
# this power of its share of their variance, to keep other sources' out.
.factorFeatures <- 500L
.purityPower <- 6
# This quantile of the features' variances bounds the technical noise.
.quietest <- 0.05

# What all features share in how the sources vary between samples:
#   mixing       A, with a mean row sum of 1, and zeros for an empty sample
#   sources      S, to match that and data whose largest value is 1
#   sourceUnit   what turns those sources back into the model's
#   noise, prior the noise model, and the prior of the features' factors in it
#   quiet        the factor of the quietest features
#   covariances  each source's, as .cppProfiles() takes them
.learnVariation <- function(data, model, control, nThreads) {
    variation <- .meanProfiles(data, model, control, nThreads)
    rows <- .learningRows(data, .learningValues)
    block <- .judgedRows(.residualBlock(data, rows, variation))
    variation$noise <- .fitVariances(
        block$squares, block$fitted, block$sources, variation$mixing, block$df
    )
    block <- .judgedRows(.residualBlock(data, .learningRows(data), variation))
    variances <- .modelledVariances(block, variation)
    moderated <- .moderate(variances$factor, block$df)
    variation$prior <- moderated[c("var.prior", "df.prior")]
    variation$quiet <- stats::quantile(moderated$var.post, .quietest)
    variation$covariances <- .sourceCovariances(
        block$residuals / sqrt(variances$total * moderated$var.post),
        .scaleColumns(block$sources, colMeans(variation$mixing))^2
    )
    variation
}

.meanProfiles <- function(data, model, control, nThreads) {
    mixing <- pmax(.zeroFilled(model$mixing), 0)
    present <- rowSums(mixing) > 0
    needed <- ncol(mixing) + 2L
    if (sum(present) < needed) {
        .abort(
            "samples", "There are too few samples to see how {ncol(mixing)}
            source{?s} var{?ies/y}: {sum(present)}, where {needed} are needed.",
            "Fit fewer sources, or use {.fn sourceMatrix}."
        )
    }
    sources <- model$sources
    # Profiles from elsewhere are not the mean of these samples.
    if (model$estimator$kind == "reference") {
        sources <- .fitSources(
            data$values, list(mixing), model$sampleFactor, control$upperBound,
            list(nThreads = nThreads, verbose = FALSE)
        )[[1L]]
    }
    depth <- mean(rowSums(mixing)[present])
    unit <- .magnitude(data) / depth
    list(
        mixing = mixing / depth, sources = sources / unit, sourceUnit = unit,
        upperBound = control$upperBound
    )
}

# `fitted` is kept above zero, as variances are taken from it, and `squares` are
# corrected for the degrees of freedom, `df`.
.residualBlock <- function(data, rows, variation) {
    x <- unname(.readRows(data$values, rows)) / .magnitude(data)
    depth <- rowSums(variation$mixing)
    x[, depth == 0] <- NA
    sources <- variation$sources[rows, , drop = FALSE]
    fitted <- tcrossprod(sources, variation$mixing)
    residuals <- x - fitted
    seen <- rowSums(!is.na(x))
    df <- pmax(seen - ncol(sources), 0L) * (rowSums(fitted) > 0)
    least <- outer(.leastExpected * rowMeans(fitted), depth)
    list(
        sources = sources, residuals = residuals, df = df,
        fitted = pmax(fitted, least, .roundingError^2),
        squares = residuals^2 * seen / pmax(df, 1L)
    )
}

.judgedRows <- function(block) {
    judged <- block$df > 0L
    if (!any(judged)) {
        .abort("samples", "No feature has values in more samples than there are
            sources.")
    }
    lapply(block, function(part) {
        if (is.matrix(part)) part[judged, , drop = FALSE] else part[judged]
    })
}

# The variances under the noise model, and each feature's own `factor` on them.
.modelledVariances <- function(block, variation) {
    noise <- variation$noise
    technical <- noise$additive + block$fitted *
        (noise$counting + (noise$relative + .roundingError^2) * block$fitted)
    total <- technical + tcrossprod(
        .scaleColumns(block$sources^2, noise$source), variation$mixing^2
    )
    factor <- rowMeans(block$squares / total, na.rm = TRUE)
    list(
        technical = technical, total = total,
        factor = replace(factor, block$df == 0L, 0)
    )
}

# Each source's `spread` and each value's `noise`. Technical noise is much the
# same for features of one brightness, so what a feature has beyond that of the
# quietest is put down to its sources, in proportion to their levels.
.splitVariance <- function(block, variation) {
    variances <- .modelledVariances(block, variation)
    prior <- variation$prior
    factor <- (block$df * variances$factor + prior$df.prior * prior$var.prior) /
        pmax(block$df + prior$df.prior, 1)
    factor <- pmax(factor, .roundingError)
    noiseFactor <- pmin(factor, variation$quiet)
    squared <- block$sources^2
    excess <- (factor - noiseFactor) * rowMeans(variances$technical) /
        drop(squared %*% colMeans(variation$mixing^2))
    excess[!is.finite(excess)] <- 0
    relative <- outer(factor, variation$noise$source) + excess
    list(
        spread = sqrt(squared * relative) * (block$df > 0L),
        # Some noise is left in every value, or the split would be singular.
        noise = noiseFactor * variances$technical +
            .roundingError * factor * variances$total
    )
}

# A factor model of each source, from the standardised residuals of the features
# that it dominates. `parts` is features by sources: the squared signals.
.sourceCovariances <- function(standardised, parts) {
    standardised[is.na(standardised)] <- 0
    bound <- .outlierSpread
    standardised <- pmin(pmax(standardised, -bound), bound)
    weights <- prop.table(parts, 1L)^.purityPower
    rank <- max(1L, .nFactors %/% ncol(parts))
    lapply(seq_len(ncol(parts)), function(j) {
        purest <- utils::head(order(-weights[, j]), .factorFeatures)
        weighted <- standardised[purest, , drop = FALSE] *
            sqrt(weights[purest, j])
        .factorModel(weighted, weights[purest, j], rank)
    })
}

# The leading components count for what they have beyond the reach of chance, by
# Marchenko and Pastur's law. The variances have a mean of about 1.
.factorModel <- function(weighted, weights, rank) {
    nSamples <- ncol(weighted)
    size <- sum(weighted^2) / nSamples
    if (!isTRUE(size > 0)) {
        return(list(factors = matrix(0, nSamples, 0L), own = rep(1, nSamples)))
    }
    rank <- min(rank, dim(weighted))
    parts <- svd(weighted / sqrt(size), nu = 0L, nv = rank)
    values <- parts$d[seq_len(rank)]^2
    nFeatures <- sum(weights)^2 / sum(weights^2)
    # Each component is held against the variance that those before it leave.
    before <- seq_len(rank) - 1L
    left <- (nSamples - cumsum(values) + values) / (nSamples - before) /
        pmax(1 - before / nFeatures, 0)
    chance <- left * (1 + sqrt(nSamples / nFeatures))^2
    real <- which(cumprod(values > chance) > 0)
    beyond <- values[real] - min(chance[real], Inf)
    factors <- .scaleColumns(parts$v[, real, drop = FALSE], sqrt(beyond))
    own <- colSums(weighted^2) / size - rowSums(factors^2)
    list(factors = factors, own = pmax(own, .leastExpected))
}
