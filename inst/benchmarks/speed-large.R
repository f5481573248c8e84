# Times on large data, in about 8 GB. Run nothing else meanwhile.
source("inst/benchmarks/common.R")
source("inst/benchmarks/timing.R")

fitter <- function(x) function() cam(x, nThreads = 2L)

largeRows <- function() {
    wide <- largeMixtures(20000L, 2000L)
    tall <- largeMixtures(850000L, 200L)
    rbind(
        measure("20,000 x 2,000, k = 2:8", inU(fitter(wide)),
            nmf = nmf(wide, 5L)
        ),
        measure("850,000 x 200, k = 2:8", inU(fitter(tall)),
            nmf = nmf(tall, 5L)
        ),
        measure("850,000 against 85,000 features",
            timeRatio(fitter(tall), fitter(largeMixtures(85000L, 200L))), "x"
        ),
        measure("2,000 against 200 samples",
            timeRatio(fitter(wide), fitter(wide[, seq_len(200L)])), "x"
        )
    )
}

report(withr::with_seed(1L, largeRows()), "speed-large")
