# Shares from known profiles: a set's own, another study's, and single cells'.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

score <- function(name, kind, set, reference) {
    fit <- suppressMessages(camGuided(set$X, sources = reference))
    shares <- mixingProportions(fit)
    bounds <- proportionIntervals(fit)
    samples <- sampleTable(fit)
    data.frame(
        set = name, reference = kind, rmse = sqrt(mean((shares - set$A)^2)),
        correlation = mean(diag(stats::cor(shares, set$A))),
        coverage = mean(set$A >= bounds$lower & set$A <= bounds$upper),
        mismatch = stats::median(samples$mismatch),
        unexplained = stats::median(samples$unexplained)
    )
}

ownProfiles <- function(name) {
    set <- realData(name)
    score(name, "own pure profiles", set, set$S)
}

sorted <- bloodProfiles("profiles")
blood <- referenceProfiles(
    matrix(sorted, nrow(sorted), dimnames = list(rownames(sorted), NULL)),
    labels = rep(dimnames(sorted)[[3L]], each = ncol(sorted)),
    donors = rep(colnames(sorted), dim(sorted)[[3L]])
)
nuclei <- realData("velmeshev_cortex")
cortex <- referenceProfiles(nuclei$cells, nuclei$cell_type, nuclei$cell_donor)

# With and without the weights that come from the spread between donors.
bothWays <- function(set, name, kind, reference) {
    reference <- reference[, colnames(set$A)]
    plain <- SummarizedExperiment::assay(reference)
    rbind(
        score(name, paste0(kind, ", means"), set, plain),
        score(name, paste0(kind, ", by donor"), set, reference)
    )
}

sets <- cohorts()
counted <- sets[!endsWith(names(sets), "_donors")]
report(withr::with_seed(1L, do.call(rbind, c(
    lapply(panelNames, ownProfiles),
    Map(bothWays, counted, names(counted), "another study", list(blood)),
    list(bothWays(sets$cortex_donors, "cortex_donors", "nuclei", cortex))
))), "reference")
