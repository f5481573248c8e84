# The default call on six cohorts, against their cell counts.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
source("inst/benchmarks/tracking.R")

# Each draw has other donor mixtures, and another seed for the fit.
draws <- lapply(101:105, cohorts)
sets <- draws[[1L]]

scoreCohort <- function(name) {
    scores <- vapply(seq_along(draws), function(draw) {
        set <- draws[[draw]][[name]]
        overSeeds(draw, function() {
            fit <- cam(set$X)
            c(
                samples = ncol(set$X), types = ncol(set$A),
                tracking = tracking(relativeAbundance(fit), set),
                k = nSources(fit), knownMarkers = markerTracking(set)
            )
        })[, 1L]
    }, numeric(5))
    rowMeans(scores)
}
scores <- vapply(names(sets), scoreCohort, numeric(5))
report(data.frame(set = names(sets), t(scores)), "cohorts")

# Most cohorts are small. Each draw has other samples too.
sizes <- data.frame(
    set = names(sets)[c(1L, 1L, 2L, 2L, 2L, 3L, 4L, 5L, 6L)],
    samples = c(24L, 12L, 24L, 16L, 8L, 8L, 8L, 10L, 10L)
)
scoreSubset <- function(set, nSamples) {
    kept <- sample.int(ncol(set$X), nSamples)
    set$X <- set$X[rowSums(set$X[, kept]) > 0, kept]
    set$A <- set$A[kept, ]
    set$markers <- lapply(set$markers, intersect, rownames(set$X))
    c(
        types = ncol(set$A),
        tracking = tracking(relativeAbundance(cam(set$X)), set),
        knownMarkers = markerTracking(set)
    )
}
scoreSubsets <- function(name, nSamples) {
    rowMeans(vapply(seq_along(draws), function(draw) {
        overSeeds(100L + draw, function() {
            scoreSubset(draws[[draw]][[name]], nSamples)
        })[, 1L]
    }, numeric(3)))
}
report(
    cbind(sizes, t(mapply(scoreSubsets, sizes$set, sizes$samples,
        USE.NAMES = FALSE
    ))),
    "cohort-subsets"
)
