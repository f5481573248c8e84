# Single figures that fit no larger table.
source("inst/benchmarks/common.R")

synthetic <- function(method) {
    scores <- overSeeds(seq_len(20L), function() {
        truth <- simulateMixtures()
        fit <- cam(truth$X, method = method)
        c(
            mixingAccuracy(truth$A, mixingMatrix(fit, 3L)),
            sourceAccuracy(truth$S, sourceMatrix(fit, 3L)), nSources(fit) == 3L
        )
    })
    stats::setNames(
        c(apply(scores[-3L, ], 1L, stats::median), mean(scores[3L, ])),
        paste0(
            "Synthetic design, ", method, ": ",
            c("median E_A", "median E_S", "rate of k = 3")
        )
    )
}

coverage <- function(...) {
    arguments <- list(...)
    mean(overSeeds(seq_len(50L), function() {
        truth <- do.call(simulateMixtures, arguments)
        fit <- cam(truth$X, ncol(truth$A))
        real <- truth$A[, matchSources(mixingMatrix(fit), truth$A)$index]
        intervals <- proportionIntervals(fit)
        mean(real >= intervals$lower & real <= intervals$upper)
    }))
}

ratFigures <- function(rat) {
    fit <- cam(rat$X, 3L)
    sourceNames(fit) <- identifySources(fit, rat$S)$name
    twiceAsHigh <- vapply(sourceNames(fit), function(tissue) {
        pure <- rat$S[markerFeatures(fit)[[tissue]], ]
        others <- apply(pure[, colnames(pure) != tissue], 1L, max)
        mean(pure[, tissue] >= 2 * others)
    }, numeric(1))
    third <- seq(3L, 21L, by = 3L)
    fit <- cam(rat$X[, -third], 3L)
    byDesign <- rowsum(mixingProportions(fit), rep(seq_len(7L), each = 2L)) / 2
    c(
        "Rat: top 100 markers twice as high when pure, worst tissue" =
            min(twiceAsHigh),
        "Rat: RMSE of predicted against fitted replicates" =
            sqrt(mean((predict(fit, rat$X[, third]) - byDesign)^2))
    )
}

realFigures <- function(samson, pbmc, wells) {
    shares <- function(x, ...) mixingProportions(cam(x, 3L, ...))
    spectra <- mixingMatrix(cam(samson$X, 3L))
    guided <- mixingProportions(camGuided(pbmc$X, sources = pbmc$S))
    c(
        "Samson: mean angle to the reference spectra, degrees" =
            matchSources(samson$A, spectra)$angle * 180 / pi,
        "PBMC, known S: correlation with flow cytometry" =
            stats::cor(c(guided), c(pbmc$A)),
        "340 wells: RMSE between raw counts and their CPM" = shareError(
            shares(wells), shares(sweep(wells, 2L, 1e6 / colSums(wells), "*"))
        )
    )
}

figures <- c(
    synthetic("refined"), synthetic("classic"),
    withr::with_seed(1L, c(ratFigures(realData("gse19830_rat")), realFigures(
        realData("samson"), realData("gse107011_pbmc"),
        realData("gse118767_rnamix")$wells
    ))),
    "Coverage of 90% intervals: 10% multiplicative noise" =
        coverage("expression"),
    "Coverage: 20% multiplicative noise" = coverage("expression", snr = 14),
    "Coverage: additive noise" = coverage("profiles", k = 3L, nSamples = 10L),
    "Coverage: only ten pure features per source" =
        coverage("expression", pureFraction = 0.005)
)
report(data.frame(figure = names(figures), value = unname(figures)), "checks")
