# The refined method with each stage switched off in turn. The benchmarks
# vignette explains the columns.
source("inst/benchmarks/common.R")
internal <- asNamespace("conemix")
panel <- lapply(panelNames, realData)
profiles <- realData("gse11058_abbas_584")$S_full
samson <- realData("samson")
kidney <- realData("kidney_injury_time")

atRandomDepths <- function(set) {
    set$X <- sweep(set$X, 2L, 4^stats::runif(ncol(set$X), -1, 1), "*")
    set
}

fitWithout <- function(stage, set, k = ncol(set$A)) {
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
    uneven <- lapply(panel, atRandomDepths)
    c(
        panel = mean(vapply(panel, shares, numeric(1))),
        depths = mean(vapply(uneven, shares, numeric(1))),
        synthetic = mean(replicate(10L, degrees(simulateMixtures()))),
        profiles = mean(replicate(10L, {
            degrees(profileMixtures(profiles, 6L, 25))
        })),
        samson = degrees(samson),
        kidney = min(vapply(3:5, function(k) {
            min(colMeans(mixingProportions(fitWithout(stage, kidney, k))))
        }, numeric(1)))
    )
}

stages <- c("nothing", names(internal$.defaultControl("refined", 2L)$stages))
scores <- vapply(stages, function(stage) {
    rowMeans(overSeeds(seq_len(4L), function() scoreWithout(stage)))
}, numeric(6))
report(data.frame(without = stages, t(scores)), "ablation")
