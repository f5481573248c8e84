# Plain-R versions of each step, written to be obviously right, not fast.

unit <- function(x) sweep(x, 2, sqrt(colSums(x^2)), "/")

angleBetween <- function(a, b) {
    if (all(b == 0)) {
        return(pi)
    }
    a <- a / sqrt(sum(a^2))
    b <- b / sqrt(sum(b^2))
    2 * atan2(sqrt(sum((a - b)^2)), sqrt(sum((a + b)^2)))
}

referenceAngle <- function(vector, basis) {
    angleBetween(vector, basis %*% nnls::nnls(basis, vector)$x)
}

referenceSources <- function(x, basis) {
    unname(t(apply(x, 1, function(row) nnls::nnls(basis, row)$x)))
}

referenceEdges <- function(rays, tau) {
    standing <- seq_len(ncol(rays))
    for (j in seq_len(ncol(rays))) {
        others <- setdiff(standing, j)
        if (referenceAngle(rays[, j], rays[, others, drop = FALSE]) <= tau) {
            standing <- others
        }
    }
    standing
}

referenceError <- function(index, rays, weights) {
    sum(weights * apply(rays, 2, referenceAngle, rays[, index, drop = FALSE]))
}

permutations <- function(n) {
    all <- as.matrix(expand.grid(rep(list(seq_len(n)), n)))
    unname(all[apply(all, 1, anyDuplicated) == 0, , drop = FALSE])
}

# Spots of about 600 counts, each from a few cells of four types. The last
# twenty features come in bursts that follow no type.
spots <- function(nSpots = 120, nFeatures = 150, seed = 1) {
    withr::local_seed(seed)
    profiles <- matrix(stats::rlnorm(4 * nFeatures), nFeatures) *
        stats::rlnorm(nFeatures, sdlog = 0.5)
    cells <- replicate(nSpots, c(stats::rmultinom(1, 6, stats::rgamma(4, 1))))
    means <- 100 * proportions(profiles, 2) %*% cells
    bursty <- nFeatures - 0:19
    means[bursty, ] <- means[bursty, ] * stats::rgamma(20 * nSpots, 0.3, 0.3)
    counts <- matrix(stats::rpois(length(means), means), nFeatures)
    list(X = counts, A = t(cells) / 6)
}

quietGuided <- function(...) suppressMessages(camGuided(...))

# The profiles as another study would measure them: each feature has a factor
# that all sources share, and one of its own in each.
otherStudy <- function(profiles, seed = 2) {
    withr::local_seed(seed)
    off <- profiles * rlnorm(nrow(profiles), sdlog = 0.6) *
        rlnorm(length(profiles), sdlog = 0.4)
    proportions(off, 2) * 1e6
}

# Beta values in which most markers are unmethylated in one source.
betaMixtures <- function(nSamples = 20, seed = 1) {
    withr::local_seed(seed)
    types <- c("gran", "lymph", "mono")
    ids <- list(sprintf("cg%08d", 1:600), paste0("s", seq_len(nSamples)))
    profiles <- array(rbeta(600, 0.5, 0.5), c(600, 3), list(ids[[1]], types))
    profiles[1:300, ] <- runif(900, 0.7, 0.95)
    profiles[cbind(1:300, 1:3)] <- runif(300, 0.02, 0.2)
    shares <- proportions(matrix(rgamma(3 * nSamples, 3), nSamples), 1)
    dimnames(shares) <- list(ids[[2]], types)
    odds <- qlogis(tcrossprod(profiles, shares))
    x <- plogis(odds + rnorm(length(odds), sd = 0.1))
    list(X = x, A = shares, S = profiles)
}
