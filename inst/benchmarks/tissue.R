# Named cell types from the matrix alone, each cohort with numbers fitted to the
# other cohorts.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
fitting <- new.env()
sys.source("inst/scripts/fit-cell-signal.R", fitting)
pure <- fitting$pureLevels()
blood <- lapply(fitting$bloodStudies, fitting$surveyed, "blood")
tumours <- lapply(fitting$tumourStudies, fitting$surveyed, "tumour")

# camTissue(), with `signal` in the place of the numbers that it ships with.
fitWith <- function(signal, x, tissue = NULL) {
    cache <- conemix:::.catalogueCache
    shipped <- conemix:::.cellSignal()
    on.exit(cache$signal <- shipped)
    cache$signal <- rbind(signal, shipped[!shipped$group %in% signal$group, ])
    suppressMessages(camTissue(x, tissue))
}

agreement <- function(estimate, truth) {
    c(
        rmse = sqrt(mean((estimate - truth)^2)),
        r = mean(diag(correlations(cbind(estimate), cbind(truth))))
    )
}

# Among the measured types, which are the first whose names start alike.
amongMeasured <- function(fit, truth) {
    shares <- cbind(mixingProportions(fit), absent = 1e-12)
    columns <- pmatch(colnames(truth), colnames(shares), ncol(shares), TRUE)
    agreement(prop.table(shares[, columns], 1L), truth)
}

scoreBlood <- function(name, i) {
    set <- realData(name)
    fit <- fitWith(fitting$fitBlood(blood[-i], pure), set$X)
    figures("blood", name, amongMeasured(fit, set$A))
}

scoreTumour <- function(name, i) {
    set <- realData(name)
    fit <- fitWith(fitting$fitTumours(tumours[-i], pure), set$X, "tumour")
    shares <- mixingProportions(fit)
    immune <- rowSums(shares[, sourceTable(fit)$lineage == "immune"])
    bounds <- withr::with_seed(1, proportionIntervals(fit))
    bounds <- bounds[bounds$source == "Tumour", ]
    purity <- set$A[, "tumour"]
    rbind(
        figures("purity", name, c(
            agreement(shares[, "Tumour"], purity),
            coverage = mean(purity >= bounds$lower & purity <= bounds$upper),
            width = mean(bounds$upper - bounds$lower)
        )),
        figures("leukocytes", name, agreement(immune, set$A[, "leukocyte"]))
    )
}

colon <- realData("lee_crc_profiles")$profiles
dimnames(colon)[[3L]] <- sub("Myeloid", "Macrophage", dimnames(colon)[[3L]])
organs <- list(
    cortex_donors = list(
        realData("velmeshev_cortex")$profiles, c(0.5, 0.2, 0.3)
    ),
    colon_donors = list(colon, c(0.1, 0.1, 0.25, 0.2, 0.1, 0.25))
)
scoreOrgan <- function(organ) {
    mixed <- do.call(donorMixtures, organ)
    amongMeasured(camTissue(mixed$X), mixed$A)
}

report(do.call(rbind, c(
    Map(scoreBlood, fitting$bloodStudies, seq_along(blood)),
    Map(scoreTumour, fitting$tumourStudies, seq_along(tumours)),
    list(meanFigures("organs", organs, scoreOrgan, seq_len(10L)))
)), "tissue")
