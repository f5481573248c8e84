# Without a reference, all that fixes the sources' factors is that their amounts
# must add up to each sample's total. These functions measure how well they do.

# The weighted `amounts` of the sources that count, in units of the mean total;
# the variance of the totals that is `left` by the best factors, on `df` degrees
# of freedom; and the sum of squares, `misfit`, that the fit's factors leave.
.closure <- function(model, data) {
    counted <- model$counted %||% rep(TRUE, ncol(model$mixing))
    amounts <- .scaleColumns(model$mixing * model$sampleFactor, counted)
    amounts <- amounts / mean(rowSums(abs(amounts)))
    totals <- (model$rowSums %||% data$totals) * model$sampleFactor
    totals <- totals / max(abs(totals), .Machine$double.xmin)
    own <- rowSums(amounts)
    totals <- totals * sum(own * totals) / max(sum(totals^2), 1)
    span <- qr(amounts)
    df <- nrow(amounts) - span$rank
    list(
        amounts = amounts, df = df, misfit = sum((own - totals)^2),
        left = sum(qr.resid(span, totals)^2) / max(df, 1L)
    )
}

# The covariance of the logs of the factors. The amounts have errors of their
# own, which bias a regression on them however many samples there are. So this
# spans the factors that would only double the misfit. The bias is at most about
# the square of that span, so a tight span soon shrinks to a standard error.
.scaleCovariance <- function(closure) {
    n <- nrow(closure$amounts)
    tolerance <- max(
        closure$misfit, n * closure$left, sqrt(.Machine$double.eps)
    )
    open <- diag(1 / .scaleConstants$openScale^2, ncol(closure$amounts))
    axes <- eigen(crossprod(closure$amounts) / tolerance + open, TRUE)
    span <- 1 / axes$values
    kept <- pmin(1 / n + (span / .scaleConstants$tolerableScale^2)^2, 1)
    tcrossprod(.scaleColumns(axes$vectors, sqrt(span * kept)))
}

# The uncertainty of each source's mean share before any calibration, on the log
# scale.
.scaleErrors <- function(model, data) {
    closure <- .closure(model, data)
    shares <- prop.table(colSums(abs(closure$amounts)))
    # A factor that all sources share changes nothing.
    effect <- sweep(diag(length(shares)), 2L, shares)
    variance <- rowSums((effect %*% .scaleCovariance(closure)) * effect)
    stats::setNames(sqrt(variance), colnames(model$mixing))
}
