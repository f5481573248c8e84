# Measured samples show how large the errors really are, their own included, and
# leave the factors with the error of their mean.
.afterCalibration <- function(errors, model) {
    known <- model$calibration$known
    check <- .measuredMisfit(errors, model)
    prior <- .scaleConstants$noisePriorDf
    widening <- sqrt((prior + check$squares) / (prior + check$df))
    errors$relative <- errors$relative * widening
    errors$absolute <- errors$absolute * widening
    if (check$df > 0L) errors$df <- prior + check$df
    means <- function(x) colMeans(x, na.rm = TRUE) + .Machine$double.xmin
    perSample <- errors$relative^2 +
        (means(errors$absolute) / means(errors$amounts))^2
    given <- !is.na(known$shares)
    typical <- is.na(known$sample)
    precision <- colSums(given & !typical) / (perSample + .Machine$double.eps) +
        colSums(given & typical) / .scaleConstants$typicalError^2
    # Sources that were pooled keep the uncertainty that they had.
    open <- precision == 0
    errors$scale <- errors$scale * outer(open, open) +
        diag(ifelse(open, 0, 1 / precision), length(open))
    errors
}

# The measured shares' squared errors in units of their modelled variance, and
# the degrees of freedom that fitting the factors leaves.
.measuredMisfit <- function(errors, model) {
    problem <- .calibrationProblem(model, model$calibration$known)
    rows <- which(!is.na(problem$sample))
    samples <- problem$sample[rows]
    weights <- problem$pooling * model$calibration$factors
    amounts <- errors$amounts[samples, , drop = FALSE]
    noise <- .scaleColumns(amounts, errors$relative)^2 +
        errors$absolute[samples, , drop = FALSE]^2
    totals <- rowSums(amounts %*% weights)
    shares <- amounts %*% weights / totals
    noise <- noise %*% weights^2 / totals^2
    variance <- noise * (1 - shares)^2 + (rowSums(noise) - noise) * shares^2
    squares <- (shares - problem$shares[rows, , drop = FALSE])^2 /
        (variance + .Machine$double.eps)
    # A complete row of shares has one value less that is free.
    nGiven <- rowSums(!is.na(squares))
    nFree <- pmin(nGiven, ncol(shares) - 1L)
    df <- max(sum(nFree) - (ncol(shares) - 1L), 0L)
    total <- sum(rowSums(squares, na.rm = TRUE) * nFree / pmax(nGiven, 1L))
    list(squares = total * (df > 0L), df = df)
}
