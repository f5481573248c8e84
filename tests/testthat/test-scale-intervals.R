coverage <- function(fit, truth, ...) {
    intervals <- proportionIntervals(fit, nBoot = 20, ...)
    real <- aligned(truth, mixingMatrix(fit))
    c(
        covered = mean(real >= intervals$lower & real <= intervals$upper),
        width = mean(intervals$upper - intervals$lower)
    )
}

test_that("intervals cover the truth, and widen with the noise", {
    withr::local_seed(1)
    bySnr <- sapply(c(16, 28), function(snr) {
        rowMeans(replicate(6, {
            truth <- simulateMixtures("expression", snr = snr)
            coverage(cam(truth$X, 3), truth$A)
        }))
    })
    expect_gt(mean(bySnr["covered", ]), 0.8)
    expect_lt(bySnr["width", 2], bySnr["width", 1] / 2)
    expect_lt(bySnr["width", 1], 0.12)
})

test_that("guided and polished fits are refitted in their own way", {
    withr::local_seed(1)
    truth <- simulated()
    known <- coverage(camGuided(truth$X, sources = truth$S), truth$A)
    expect_gt(known[["covered"]], 0.7)
    markers <- split(rownames(truth$X)[1:180], rep(1:3, each = 60))
    polished <- reestimate(camGuided(truth$X, markers), maxIterations = 2)
    expect_gt(coverage(polished, truth$A)[["width"]], known[["width"]])
    expect_error(
        proportionIntervals(camGuided(truth$X, mixing = truth$A)), "were given"
    )
})

test_that("a share of zero does not get an interval of no width", {
    mixing <- rbind(diag(3), simulated(nSamples = 9)$A)
    fit <- seeded(cam(simulated(mixing = unname(mixing))$X, 3))
    intervals <- seeded(proportionIntervals(fit, nBoot = 10))
    absent <- intervals[intervals$proportion == 0, ]
    expect_gt(nrow(absent), 0)
    expect_gt(min(absent$upper), 0.002)
})
