# Times on two threads for 200 samples of 5 sources, as medians of three. Run
# nothing else meanwhile.
source("inst/benchmarks/common.R")
source("inst/benchmarks/timing.R")

# Each source has ten factors, as profiles cost most where features covary.
variedFit <- function(nFeatures, nSamples = 200L, k = 5L, nFactors = 10L) {
    mixing <- prop.table(matrix(stats::rgamma(k * nSamples, 3), nSamples), 1L)
    normal <- function(n) matrix(stats::rnorm(n * nFactors, sd = 0.3), n)
    x <- 0
    for (j in seq_len(k)) {
        x <- x + outer(stats::rlnorm(nFeatures, 4), mixing[, j]) *
            exp(tcrossprod(normal(nFeatures), normal(nSamples)))
    }
    x <- x * stats::rlnorm(length(x), sdlog = 0.05)
    suppressMessages(camGuided(x, mixing = mixing))
}

group <- gl(2L, 100L)
rows <- lapply(c(20000L, 200000L), function(nFeatures) {
    fit <- withr::with_seed(1L, variedFit(nFeatures))
    data.frame(
        features = nFeatures,
        testSources = inU(function() {
            testSources(fit, ~group, nThreads = 2L)
        }, 3),
        sampleProfiles = inU(function() sampleProfiles(fit, nThreads = 2L), 3)
    )
})
report(do.call(rbind, rows), "differences-speed")
