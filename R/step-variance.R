# The noise model of the tests and profiles by source. Up to a factor per
# feature, the variance of a value is a sum of terms: one for each source's own
# variation, in proportion to the square of its part of the signal, and
# technical noise that is relative, from counting, or additive. Data are in
# units of their largest value. Samples of one person share a part of it.

# What all features share is learnt from at most this many of them, and the few
# numbers of the noise model from this many values.
.learningFeatures <- 4000L
.learningValues <- 1e5
# The noise model hardly changes after this many rounds.
.varianceRounds <- 5L
# An expectation below this share of its feature's mean is too unsure to take a
# weight from.
.leastExpected <- 0.1
# A residual of this many standard deviations is an outlier.
.outlierSpread <- 4
# The variance between people is sought within this factor of that within them.
.widestRatio <- 1000

# Fisher scoring on the squared residuals, features by samples. Each feature's
# factor is moderated, so differences between features inform the model as far
# as the features are alike.
.fitVariances <- function(squares, fitted, sources, mixing, df) {
    k <- ncol(mixing)
    scale <- fitted / pmax(tcrossprod(sources, mixing), .Machine$double.xmin)
    terms <- vapply(seq_len(k), function(j) {
        as.vector(outer(sources[, j], mixing[, j]) * scale)^2
    }, numeric(length(fitted)))
    terms <- cbind(terms, as.vector(fitted)^2, as.vector(fitted), 1)
    gaps <- which(is.na(squares))
    # A fit that is exact is taken to have the relative noise of rounding.
    least <- (.roundingError * fitted)^2
    squares <- pmax(squares, least)
    variance <- fitted^2 + stats::median(fitted)^2
    factor <- stats::median(rowMeans(squares / variance, na.rm = TRUE))
    for (round in seq_len(.varianceRounds)) {
        ratio <- pmin.int(squares / variance / factor, .outlierSpread^2)
        columns <- terms * replace(1 / c(variance), gaps, 0)
        gram <- .gramRoot(crossprod(columns))
        moments <- crossprod(columns, replace(ratio, gaps, 0)) / gram$size
        target <- drop(backsolve(gram$root, moments, transpose = TRUE))
        weights <- .nnls(gram$root, target) / gram$size * stats::median(factor)
        variance[] <- pmax.int(terms %*% weights, least)
        own <- rowMeans(squares / variance, na.rm = TRUE)
        factor <- .moderate(own, df)$var.post
    }
    # Features vary together, so a sample's mean ratio is less sure than their
    # number suggests. It is trusted halfway, on the log scale.
    ratio <- pmin(squares / variance / factor, .outlierSpread^2)
    means <- colMeans(ratio, na.rm = TRUE) / mean(ratio, na.rm = TRUE)
    list(
        sample = sqrt(pmax(replace(means, is.na(means), 1), .leastExpected)),
        source = weights[seq_len(k)], relative = weights[[k + 1L]],
        counting = weights[[k + 2L]], additive = weights[[k + 3L]]
    )
}

# Normal equations whose columns may be empty, alike, or of any size.
.solveGram <- function(gram, moments) {
    root <- .gramRoot(gram)
    chol2inv(root$root) %*% (moments / root$size) / root$size
}

.gramRoot <- function(gram) {
    size <- sqrt(pmax(diag(gram), 0))
    size[size == 0] <- 1
    ridge <- diag(.roundingError, ncol(gram))
    list(root = chol(gram / outer(size, size) + ridge), size = size)
}

# limma's moderation of the features' factors: `var.post`, and the prior that it
# learnt, `var.prior` and `df.prior`.
.moderate <- function(variances, df) {
    least <- .roundingError * max(stats::median(variances), 1)
    moderated <- limma::squeezeVar(pmax(variances, least), df)
    # As in limma, the prior is worth no more than all features together.
    moderated$df.prior <- min(moderated$df.prior, sum(df))
    moderated
}

# The usable rows that shared quantities are learnt from.
.learningRows <- function(data, nValues = Inf) {
    nRows <- min(.learningFeatures, ceiling(nValues / ncol(data$values)))
    .spreadOut(data$usable, nRows)
}

# Makes the rows of `x` independent, if people add `ratio` times the variance
# that there is within them. `block` numbers the people from 1.
.decorrelate <- function(x, block, ratio) {
    size <- tabulate(block)
    means <- rowsum(x, block) / size
    x - ((1 - 1 / sqrt(1 + size * ratio)) * means)[block, , drop = FALSE]
}

# The ratio that suits all columns of `y` best, each with its own variance, by
# restricted maximum likelihood: the consensus correlation of limma, as a ratio.
.blockRatio <- function(y, matrix, block) {
    if (!anyDuplicated(block)) {
        return(0)
    }
    parts <- qr(matrix)
    matrix <- qr.Q(parts)[, seq_len(parts$rank), drop = FALSE]
    y <- as.matrix(qr.resid(parts, y))
    misfit <- function(logRatio) {
        ratio <- exp(logRatio)
        parts <- qr(.decorrelate(matrix, block, ratio))
        squares <- colSums(qr.resid(parts, .decorrelate(y, block, ratio))^2)
        (nrow(y) - ncol(matrix)) * mean(log(squares + .roundingError^2)) +
            sum(log1p(tabulate(block) * ratio)) +
            2 * sum(log(abs(diag(parts$qr))))
    }
    exp(stats::optimize(misfit, c(-1, 1) * log(.widestRatio))$minimum)
}

# One coefficient's `estimate`, with an `error` and `df` that rest on the
# scatter of whole blocks, after Bell and McCaffrey. For two groups of one
# size, with or without pairs, this is the ordinary t test.
.robustCoefficient <- function(y, matrix, column, block, ratio) {
    y <- .decorrelate(y, block, ratio)
    matrix <- .decorrelate(matrix, block, ratio)
    influence <- .influence(matrix, column)
    influence <- influence / sum(influence^2)
    parts <- qr(matrix)
    weight <- drop(rowsum(influence^2, block))
    fitted <- rowsum(influence * qr.Q(parts), block)
    # Residuals show only this part of a block's weight.
    shown <- weight - rowSums(fitted^2)
    gain <- ifelse(shown > .roundingError * weight, weight / shown, 0)
    sums <- rowsum(influence * qr.resid(parts, y), block)
    df <- function(gain) {
        overlap <- sum(crossprod(fitted * sqrt(gain))^2) -
            sum((gain * (weight - shown))^2)
        sum(gain * shown)^2 / (sum((gain * shown)^2) + overlap)
    }
    # If the blocks that weigh most also scatter most, as a small and noisy
    # group does, the error rests on fewer of them. This gives Welch's df.
    heavy <- weight > (1 + .roundingError) * mean(weight)
    spread <- stats::ave(gain * sums^2, heavy) / stats::ave(weight, heavy)
    c(
        estimate = sum(influence * y), error = sqrt(sum(gain * sums^2)),
        df = min(df(gain), df(gain * c(spread)), na.rm = TRUE)
    )
}
