# Times as multiples of U, a k-means run in the same process; medians of five.
# Needs common.R.

seconds <- function(run) system.time(run())[["elapsed"]]

# Each repeat times both in turn, so a change in the machine's speed cancels.
timeRatio <- function(run, baseline, times = 5L) {
    stats::median(replicate(times, seconds(run) / seconds(baseline)))
}

largeMixtures <- function(nFeatures, nSamples) {
    truth <- simulateMixtures("expression", nFeatures, 1L, 5L, Inf)
    shares <- prop.table(matrix(stats::rexp(5L * nSamples), 5L), 2L)
    x <- matrix(0, nFeatures, nSamples)
    for (m in seq_len(nSamples)) {
        x[, m] <- truth$S %*% shares[, m] * stats::rlnorm(nFeatures, 0, 0.1)
    }
    x
}

rat <- realData("gse19830_rat")$X
norms <- sqrt(rowSums(rat^2))
bright <- (rat / norms)[order(-norms)[seq_len(5000L)], ]
unitU <- function() {
    suppressWarnings(stats::kmeans(bright, 30L, iter.max = 100L, nstart = 20L))
}
inU <- function(run, ...) timeRatio(run, unitU, ...)
nmf <- function(x, k) {
    RcppML::setRcppMLthreads(2L)
    inU(function() RcppML::nmf(x, k, verbose = FALSE))
}
measure <- function(task, value, unit = "U", nmf = NA_real_) {
    data.frame(task = task, value = value, unit = unit, nmf = nmf)
}
