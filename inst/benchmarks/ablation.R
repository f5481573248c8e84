# The refined method with each stage switched off in turn. Every column is an
# error: RMSE of the proportions, or the mean angle to A in degrees.
source("inst/benchmarks/common.R")
internal <- asNamespace("conemix")
panel <- lapply(panelNames, realData)
profiles <- realData("gse11058_abbas_584")$S_full
samson <- realData("samson")
wells <- realData("gse118767_rnamix")
wells <- list(X = wells$wells, A = wells$wells_A)

fitWithout <- function(stage, set) {
    k <- ncol(set$A)
    data <- internal$.readMixtures(set$X)
    control <- internal$.resolveControl(list(), "refined", data, k)
    control$stages[names(control$stages) == stage] <- FALSE
    internal$.fitBlind(data, k, control, internal$.checkCompute(1L))
}

scoreWithout <- function(stage) {
    shares <- function(set) {
        shareError(mixingProportions(fitWithout(stage, set)), set$A)
    }
    degrees <- function(set) {
        mixing <- mixingMatrix(fitWithout(stage, set))
        matchSources(set$A, mixing)$angle * 180 / pi
    }
    c(
        panel = mean(vapply(panel, shares, numeric(1))), wells = shares(wells),
        synthetic = mean(replicate(10L, degrees(simulateMixtures()))),
        profiles = mean(replicate(10L, {
            degrees(profileMixtures(profiles, 6L, 25))
        })),
        samson = degrees(samson)
    )
}

stages <- c("nothing", names(internal$.defaultControl("refined", 2L)$stages))
scores <- vapply(stages, function(stage) {
    rowMeans(overSeeds(seq_len(4L), function() scoreWithout(stage)))
}, numeric(5))
report(data.frame(without = stages, t(scores)), "ablation")
