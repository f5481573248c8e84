# Shares against the truth, and how often their 90% intervals hold it: from
# markers, from a reference or blind, before and after calibration.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

scoreShares <- function(fit, truth, scored = seq_len(nrow(truth))) {
    bounds <- proportionIntervals(fit)[c(row(truth)) %in% scored, ]
    truth <- c(truth[scored, ])
    c(
        rmse = sqrt(mean((bounds$proportion - truth)^2)),
        coverage = mean(truth >= bounds$lower & truth <= bounds$upper),
        width = mean(bounds$upper - bounds$lower)
    )
}

# Three samples that hold every source are the measured ones, and not scored.
withMeasured <- function(fit, truth) {
    repeat {
        rows <- sample(nrow(truth), 3L)
        if (all(colSums(truth[rows, ] * mixingMatrix(fit)[rows, ]) > 0)) break
    }
    measured <- replace(truth, !row(truth) %in% rows, NA)
    scoreShares(
        calibrateSources(fit, measured = measured), truth,
        setdiff(seq_len(nrow(truth)), rows)
    )
}

calibrations <- list(
    uncalibrated = scoreShares,
    typical = function(fit, truth) {
        scoreShares(calibrateSources(fit, colMeans(truth)), truth)
    },
    "three measured" = withMeasured
)

# Only the choice of measured samples varies enough to need several draws.
scoreFits <- function(kind, sets, fitter, ways = "uncalibrated") {
    fits <- lapply(sets, function(set) {
        fit <- withr::with_seed(1L, suppressMessages(fitter(set)))
        order <- match(sourceNames(fit), colnames(set$A))
        if (anyNA(order)) order <- matchSources(mixingMatrix(fit), set$A)$index
        truth <- set$A[, order]
        dimnames(truth) <- dimnames(mixingMatrix(fit))
        list(fit, truth)
    })
    do.call(rbind, lapply(ways, function(way) {
        meanFigures(
            paste0(kind, ": ", way), fits,
            function(pair) do.call(calibrations[[way]], pair),
            seq_len(if (way == "three measured") 6L else 1L)
        )
    }))
}

sorted <- bloodProfiles("profiles")
blood <- referenceProfiles(
    matrix(sorted, nrow(sorted), dimnames = list(rownames(sorted), NULL)),
    labels = rep(dimnames(sorted)[[3L]], each = ncol(sorted)),
    donors = rep(colnames(sorted), dim(sorted)[[3L]])
)
nuclei <- realData("velmeshev_cortex")
cortex <- referenceProfiles(nuclei$cells, nuclei$cell_type, nuclei$cell_donor)
against <- function(reference) {
    function(set) camGuided(set$X, sources = reference[, colnames(set$A)])
}

people <- cohorts()
counted <- people[!endsWith(names(people), "_donors")]
designed <- lapply(stats::setNames(nm = designedNames), realData)
report(rbind(
    scoreFits("cohorts, markers", people, function(set) {
        camGuided(set$X, set$markers)
    }, names(calibrations)),
    scoreFits("cohorts, another study's cells", counted, against(blood)),
    scoreFits("cortex, own nuclei", people["cortex_donors"], against(cortex)),
    scoreFits("designed, blind", designed, function(set) {
        cam(set$X, ncol(set$A))
    }, names(calibrations)),
    scoreFits("designed, own profiles", designed, function(set) {
        camGuided(set$X, sources = set$S)
    })
), "guided")
