# The fits by all features and by the markers go wrong in different ways, so
# their disagreement measures the error. What misleads both grows with the
# signal that is left over, and with the mismatch of the platforms.
.errorsFromReference <- function(model, data, prior) {
    fits <- .fitReference(data, prior$rows, prior$sources, prior$precision)
    amounts <- prop.table(model$mixing, 1L)
    # One of the fits can find nothing at all in a sample.
    sharesIn <- function(x) x / pmax(rowSums(x), .Machine$double.xmin)
    broad <- sharesIn(fits$broad)
    narrow <- sharesIn(fits$narrow)
    means <- function(x) colMeans(x, na.rm = TRUE) + .Machine$double.eps
    ratio <- means(broad) / means(narrow)
    apart <- means((broad - .scaleColumns(narrow, ratio))^2)
    mismatch <- stats::median(fits$mismatch, na.rm = TRUE)
    platform <- mismatch * min(mismatch / .scaleConstants$poorMismatch, 1)
    shift <- sum(means(amounts) * pmin(log(ratio)^2, 1))
    lacking <- mean(.beyondReference(data, prior, fits$narrow), na.rm = TRUE)
    levels <- log(rowSums(fits$broad)) - log(rowSums(fits$narrow))
    level <- sum(levels[is.finite(levels)]) / max(sum(is.finite(levels)), 1L)
    # Signed data and short lists of features get only one of the two fits.
    noise <- .regressionVariance(data, prior, amounts, fits$mismatch == 0)
    sampling <- mismatch^2 / .scaleConstants$referenceMarkers
    list(
        amounts = amounts,
        relative = rep(sqrt(sampling), ncol(amounts)),
        absolute = sqrt(sweep(noise, 2L, apart, "+")),
        scale = diag(shift + level^2 + lacking^2 + platform^2, ncol(amounts)),
        df = sum(!is.na(fits$mismatch)) + .scaleConstants$noisePriorDf
    )
}

# The sandwich variance of the `shares` of the `wanted` samples in the fit by
# all features, and zero for the other samples.
.regressionVariance <- function(data, prior, shares, wanted) {
    used <- .informativeRows(prior$sources, nrow(shares))
    sources <- prior$sources[used, , drop = FALSE] / max(prior$sources)
    design <- .referenceDesign(sources, prior$precision[used] %||% 1)
    x <- .readRows(data$values, prior$rows[used]) / .magnitude(data)
    k <- ncol(shares)
    ridge <- .Machine$double.eps
    variance <- 0 * shares
    for (i in which(wanted)) {
        seen <- !is.na(x[, i])
        own <- sources[seen, , drop = FALSE]
        weight <- .featureWeights(design, seen, drop(own %*% shares[i, ]))
        own <- own * weight
        gram <- crossprod(own)
        inverse <- solve(gram + diag(ridge * max(gram), k), t(own), tol = 0)
        amounts <- inverse %*% (x[seen, i] * weight)
        residuals <- x[seen, i] * weight - own %*% amounts
        variance[i, ] <- inverse^2 %*% residuals^2 / sum(abs(amounts))^2 *
            sum(seen) / max(sum(seen) - k, 1L)
    }
    variance
}
