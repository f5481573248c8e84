# Regression on samples that may come from one person, or differ in their noise.

# The variance between people is sought within this factor of that within them.
.widestRatio <- 1000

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
    overlap <- sum(crossprod(fitted * sqrt(gain))^2) -
        sum((gain * (weight - shown))^2)
    c(
        estimate = sum(influence * y), error = sqrt(sum(gain * sums^2)),
        df = sum(gain * shown)^2 / (sum((gain * shown)^2) + overlap)
    )
}
