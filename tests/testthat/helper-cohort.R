# Tissue from different people. Each cell type has a tight bundle of markers,
# and all other features belong to every type. Over them lie broad technical
# gradients, and personal variation whose size differs between features.
cohort <- function(nTypes = 4, nSamples = 24, nFeatures = 1200, nMarkers = 40,
    seed = 1) {
    withr::local_seed(seed)
    types <- LETTERS[seq_len(nTypes)]
    shares <- prop.table(logNormal(nSamples, nTypes, 0.6), 1)
    dimnames(shares) <- list(paste0("person", seq_len(nSamples)), types)
    type <- rep(types, each = nMarkers)[seq_len(nFeatures)]
    marker <- !is.na(type)
    profiles <- logNormal(nFeatures, nTypes, 0.2)
    profiles[marker, ] <- nTypes * (outer(type[marker], types, "==") + 0.01)
    profiles <- 200 * profiles * rlnorm(nFeatures, sdlog = 0.8)
    rownames(profiles) <- paste0(ifelse(marker, type, "g"), seq_len(nFeatures))
    loadings <- matrix(rnorm(nFeatures * 3), nFeatures) * ifelse(marker, 0.3, 1)
    gradients <- exp(loadings %*% matrix(rnorm(3 * nSamples, sd = 0.15), 3))
    personal <- ifelse(marker, 0.1, 0.15 * rlnorm(nFeatures, sdlog = 0.6))
    x <- tcrossprod(profiles, shares) * gradients *
        logNormal(nFeatures, nSamples, personal)
    list(X = x, A = shares, markers = split(rownames(x), type))
}

logNormal <- function(nRows, nColumns, sd) {
    matrix(rlnorm(nRows * nColumns, sdlog = sd), nRows)
}

# `x` with further features that all follow `pattern` over the samples.
withBundle <- function(x, pattern, names = paste0("odd", 1:30), level = 300) {
    withr::local_seed(2)
    added <- outer(level * rlnorm(length(names), sdlog = 0.5), pattern) *
        logNormal(length(names), ncol(x), 0.08)
    rbind(x, `rownames<-`(added, names))
}

quickFit <- function(x, ...) seeded(cam(x, ..., control = quickly()))

# The source that follows `pattern` best.
follower <- function(fit, pattern) {
    which.max(cor(relativeAbundance(fit), pattern))
}

# How well the worst-tracked column of `truth` is followed by a trusted source.
worstTracking <- function(fit, truth) {
    trusted <- is.na(sourceTable(fit)$suspect)
    found <- relativeAbundance(fit)[, trusted, drop = FALSE]
    min(apply(cor(found, truth), 2, max))
}
