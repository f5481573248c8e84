# Sentences about the scale of the shares, or NULL if there is nothing to say.
.scaleNotice <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k)
    if (is.null(model$rowSums) || !is.null(.obstacleToShares(model$mixing))) {
        return(NULL)
    }
    amounts <- model$mixing / model$rowSums
    amounts <- amounts[, .shareFactors(model) > 0, drop = FALSE]
    amounts <- amounts / mean(rowSums(amounts))
    misfit <- sum((rowSums(amounts) - 1)^2)
    inverse <- solve(crossprod(amounts) + diag(1e-9, ncol(amounts)))
    shift <- colMeans(amounts) * sqrt(misfit * diag(inverse))
    if (max(shift) > .scaleConstants$tolerableShift) {
        "The data do not fix the scale of the sources, so the shares may be far
        off. Compare samples with relativeAbundance()."
    }
}
