# Sources add up, so a mixture's features lie flat on the linear scale and bend
# in logs. RNA quality multiplies each feature by its own factor, and does the
# reverse. Where it owns the main direction, the cone's corners are its ends.

.doubtGradient <- function(problem, data, k) {
    bending <- .bendingOverLogs(problem, data, k)
    if (isTRUE(bending > .constants$doubts$bending)) {
        doubt <- "The samples seem to differ by a broad gradient that multiplies
            the features, as RNA quality does, where sources would add up. These
            sources may only be its ends."
        .warn("structure", doubt, "Correct for it, or try
            {.code search = \"bundles\"}.")
        c(gradient = .format(doubt))
    }
}

# How many times more the bright features bend as they are than in logs, or NA.
.bendingOverLogs <- function(problem, data, k) {
    samples <- .spreadOut(unique(data$twin), .constants$size$axes)
    x <- problem$someRows[, samples, drop = FALSE]
    level <- rowMeans(x)
    kept <- level >= stats::median(level) & rowSums(x <= 0) == 0
    judgeable <- problem$nonNegative && is.null(data$image) &&
        !is.finite(problem$control$upperBound) && ncol(x) > k + 2L &&
        sum(kept) >= .inputConstants$minRowsForShape
    if (!judgeable) {
        return(NA_real_)
    }
    x <- x[kept, ] / level[kept]
    chance <- 1 / nrow(x)
    .bending(x, k - 1L) / (.bending(log(x), k - 1L) + chance)
}

# Of what the main directions leave, the share that follows the square of the
# position along the first. Features with large residuals are held back.
.bending <- function(x, nDirections) {
    x <- .centreColumns(x - rowMeans(x))
    axes <- .cppPrincipalAxes(x, rep(1, nrow(x)))$vectors
    first <- seq_len(nDirections)
    position <- x %*% axes[, first]
    left <- x - tcrossprod(position, axes[, first])
    squares <- .cppRowSquares(left)
    weights <- 1 / sqrt(squares + stats::median(squares) + .Machine$double.eps)
    square <- qr.resid(
        qr(cbind(1, position) * weights), position[, 1L]^2 * weights
    )
    sum(crossprod(.unitColumns(cbind(square)), left * weights)^2) /
        sum(squares * weights^2)
}
