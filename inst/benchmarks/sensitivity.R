# How far halving or doubling one constant of the blind search moves the mean
# error on the seven designed mixtures, and the mean tracking on the cohorts.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
source("inst/benchmarks/tracking.R")
source("inst/benchmarks/variants.R")
panel <- lapply(panelNames, realData)
people <- cohorts()

scoreWith <- function(changes) {
    scores <- overSeeds(1L, function() {
        withConstants(changes, c(
            panel = mean(vapply(panel, panelError, numeric(1))),
            tracking = meanTracking(people)
        ))
    })
    scores[, 1L]
}

# A share near 1 is varied by its distance from 1.
varied <- function(value) {
    by <- c(0.5, 2)
    if (value > 0.5 && value < 1) 1 - (1 - value) * by else value * by
}

usual <- scoreWith(list())
values <- unlist(conemix:::.constants)
moves <- BiocParallel::bplapply(names(values), function(name) {
    path <- strsplit(name, ".", fixed = TRUE)[[1L]]
    scores <- vapply(varied(values[[name]]), function(value) {
        own <- stats::setNames(list(value), path[[2L]])
        scoreWith(stats::setNames(list(own), path[[1L]]))
    }, usual)
    apply(abs(scores - usual), 1L, max)
}, BPPARAM = BiocParallel::MulticoreParam(2L))
report(
    data.frame(constant = names(values), value = values, do.call(rbind, moves)),
    "sensitivity"
)
