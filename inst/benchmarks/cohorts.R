# The default call on six cohorts, against their cell counts.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
source("inst/benchmarks/tracking.R")

scoreCohort <- function(set) {
    scores <- overSeeds(seq_len(3L), function() {
        fit <- cam(set$X)
        c(tracking = tracking(relativeAbundance(fit), set), k = nSources(fit))
    })
    data.frame(
        samples = ncol(set$X), types = ncol(set$A),
        t(apply(scores, 1L, stats::median)),
        knownMarkers = mean(diag(correlations(markerMeans(set), set$A)))
    )
}

sets <- cohorts()
report(
    data.frame(set = names(sets), do.call(rbind, lapply(sets, scoreCohort))),
    "cohorts"
)
