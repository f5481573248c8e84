# The variance of a measurement is additive + count * mean + multiplicative *
# mean^2, with means and standard deviations in multiples of `unit`.

# Fits that law to the residuals of `x` (features x samples, no gaps) outside
# the span of `mixing`. Returns NULL if there is no dimension left for them.
.estimateNoise <- function(x, mixing) {
    span <- qr(mixing)
    df <- ncol(x) - span$rank
    if (df < 1L) {
        return(NULL)
    }
    unit <- mean(abs(x))
    x <- x / unit
    variance <- colSums(qr.resid(span, t(x))^2) / df
    terms <- cbind(1, rowMeans(abs(x)), rowMeans(x^2))
    bin <- ceiling(rank(terms[, 3L], ties.method = "first") * 20 / nrow(x))
    medians <- function(values) tapply(values, bin, stats::median)
    typical <- medians(variance) * df / stats::qchisq(0.5, df) + 1e-24
    design <- apply(terms, 2L, medians) / as.vector(typical)
    law <- .cppProject(matrix(1, 1L, nrow(design)), design, 1L)$coefficients
    list(
        unit = unit, additive = law[[1L]], count = law[[2L]],
        multiplicative = law[[3L]]
    )
}

# The standard deviation of measurements with the given means.
.noiseSd <- function(noise, means) {
    means <- abs(means) / noise$unit
    noise$unit * sqrt(
        noise$additive + noise$count * means + noise$multiplicative * means^2
    )
}
