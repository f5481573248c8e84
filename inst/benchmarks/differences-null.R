# Tests between random halves of real cohorts, where every find is wrong: over
# 40 draws, the share of draws with any find at an FDR of 0.05, the mean number
# of finds, and the share of p-values below 0.05.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

scoreNull <- function(fit, test) {
    nSamples <- nrow(mixingMatrix(fit))
    rowMeans(overSeeds(seq_len(40L), function() {
        group <- sample(gl(2L, 1L, nSamples))
        tests <- test(fit, ~group, data.frame(group))
        finds <- sum(tests$fdr <= 0.05, na.rm = TRUE)
        c(
            anyFind = finds > 0L, finds = finds,
            below = mean(tests$pValue < 0.05, na.rm = TRUE)
        )
    }))
}

sets <- cohorts()
rows <- Map(function(set, name) {
    fit <- suppressMessages(camGuided(set$X, markers = set$markers))
    data.frame(
        set = name, samples = ncol(set$X),
        sources = t(scoreNull(fit, testSources)),
        abundance = t(scoreNull(fit, testAbundance))
    )
}, sets, names(sets))
report(do.call(rbind, rows), "differences-null")
