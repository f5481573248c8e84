# Shares against the truth, and how often their 90% intervals hold it, before
# and after calibration.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

score <- function(fit, truth, scored = seq_len(nrow(truth))) {
    bounds <- proportionIntervals(fit)
    kept <- c(row(truth)) %in% scored
    inside <- truth >= bounds$lower & truth <= bounds$upper
    c(
        rmse = sqrt(mean((bounds$proportion - truth)[kept]^2)),
        coverage = mean(inside[kept]),
        width = mean((bounds$upper - bounds$lower)[kept])
    )
}

# Three samples are drawn as the measured ones, ten times, and are not scored.
# A draw must hold every source.
withMeasured <- function(fit, truth) {
    rowMeans(replicate(10L, {
        repeat {
            rows <- sample(nrow(truth), 3L)
            if (all(colSums(truth[rows, ] * mixingMatrix(fit)[rows, ]) > 0)) {
                break
            }
        }
        measured <- replace(truth, !row(truth) %in% rows, NA)
        calibrated <- calibrateSources(fit, measured = measured)
        score(calibrated, truth, setdiff(seq_len(nrow(truth)), rows))
    }))
}

calibrations <- function(name, kind, fit, truth) {
    truth <- unname(truth)
    scores <- rbind(
        none = score(fit, truth),
        typical = score(calibrateSources(fit, colMeans(truth)), truth),
        "three measured" = withMeasured(fit, truth)
    )
    data.frame(
        set = name, fit = kind, calibration = rownames(scores), scores,
        notice = c(!is.null(conemix:::.scaleNotice(fit)), NA, NA)
    )
}

byMarkers <- function(set, name) {
    fit <- camGuided(set$X, set$markers)
    calibrations(name, "cohort, known markers", fit, set$A)
}

blind <- function(name) {
    set <- realData(name)
    fit <- cam(set$X, ncol(set$A))
    truth <- set$A[, matchSources(mixingMatrix(fit), set$A)$index]
    calibrations(name, "designed, blind", fit, truth)
}

sets <- cohorts()
table <- withr::with_seed(1L, suppressMessages(do.call(rbind, c(
    Map(byMarkers, sets, names(sets)), lapply(panelNames, blind)
))))
means <- stats::aggregate(
    cbind(rmse, coverage, width) ~ calibration + fit, table, mean
)
report(rbind(table, data.frame(set = "mean", means, notice = NA)), "scale")
