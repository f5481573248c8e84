# The refined method with each stage made idle in turn, by one of its constants.
# The benchmarks vignette explains the columns.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
source("inst/benchmarks/tracking.R")
source("inst/benchmarks/variants.R")
panel <- lapply(panelNames, realData)
copies <- withr::with_seed(1L, lapply(panel, alteredCopies))
profiles <- realData("gse11058_abbas_584")$S_full
samson <- realData("samson")
people <- cohorts()

idle <- list(
    "nothing" = list(),
    "depth from the totals" = list(
        samples = list(depthEvidence = 0, widestTotals = 1e9)
    ),
    "weights for noisy samples" = list(samples = list(leastWeight = 1)),
    "margins for noise" = list(corners = list(margin = 0, whiteMargin = 0)),
    "the type of noise" = list(noise = list(irregularSpan = 1e9)),
    "leaving out features that lag" = list(corners = list(lag = 1e9)),
    "the crowd at a corner" = list(corners = list(crowd = 1e-9)),
    "sources that vary" = list(corners = list(window = 0)),
    "the pull towards equal shares" = list(shares = list(pull = 0)),
    "the search for bundles" = list(
        search = list(individuality = 1e9)
    ),
    "damping the leading directions" = list(bundles = list(whitening = 0)),
    "a bundle's coherence" = list(bundles = list(coherence = 0)),
    "a bundle's breadth" = list(bundles = list(breadth = 0)),
    "the trend of variance" = list(bundles = list(trend = 0))
)

scoreAll <- function() {
    degrees <- function(set) {
        mixing <- mixingMatrix(cam(set$X, ncol(set$A)))
        matchSources(set$A, mixing)$angle * 180 / pi
    }
    overTen <- function(draw) mean(replicate(10L, degrees(draw())))
    errors <- vapply(copies, function(own) {
        vapply(own, panelError, numeric(1))
    }, numeric(7))
    c(
        panel = mean(errors[1L, ]), altered = mean(errors[-1L, ]),
        synthetic = overTen(simulateMixtures),
        profiles = overTen(function() profileMixtures(profiles, 6L, 25)),
        expression = overTen(function() simulateMixtures("expression")),
        fiveMarkers = overTen(function() {
            simulateMixtures("expression", snr = 30, pureFraction = 0.0025)
        }),
        samson = degrees(samson), tracking = meanTracking(people)
    )
}

scores <- BiocParallel::bplapply(idle, function(changes) {
    t(overSeeds(1L, function() withConstants(changes, scoreAll())))
}, BPPARAM = BiocParallel::MulticoreParam(2L))
report(data.frame(without = names(idle), do.call(rbind, scores)), "ablation")
