coverage <- function(fit, truth, ...) {
    intervals <- proportionIntervals(fit, ...)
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

test_that("guided and polished fits have intervals too", {
    withr::local_seed(1)
    truth <- simulated()
    known <- coverage(camGuided(truth$X, sources = truth$S), truth$A)
    expect_gt(known[["covered"]], 0.7)
    markers <- split(rownames(truth$X)[1:180], rep(1:3, each = 60))
    polished <- reestimate(camGuided(truth$X, markers), maxIterations = 2)
    expect_gt(coverage(polished, truth$A)[["covered"]], 0.7)
    expect_error(
        proportionIntervals(camGuided(truth$X, mixing = truth$A)), "were given"
    )
})

test_that("a share of zero does not get an interval of no width", {
    mixing <- rbind(diag(3), simulated(nSamples = 9)$A)
    fit <- seeded(cam(simulated(mixing = unname(mixing))$X, 3))
    intervals <- seeded(proportionIntervals(fit))
    absent <- intervals[intervals$proportion == 0, ]
    expect_gt(nrow(absent), 0)
    expect_gt(min(absent$upper), 0.002)
})

test_that("they hold a cohort's cell counts, and calibration narrows them", {
    withr::local_seed(1)
    people <- peopleMixtures()
    fit <- camGuided(people$X, people$markers)
    score <- function(fit) {
        bounds <- proportionIntervals(fit)
        inside <- people$cells >= bounds$lower & people$cells <= bounds$upper
        c(mean(inside), mean(bounds$upper - bounds$lower))
    }
    open <- score(fit)
    measured <- score(calibrateSources(fit, measured = people$cells[1:3, ]))
    typical <- score(calibrateSources(fit, colMeans(people$cells)))
    expect_gt(min(open[1], measured[1], typical[1]), 0.75)
    expect_lt(max(measured[2], typical[2]), open[2] / 2)
})

test_that("measurements that disagree with the fit widen the intervals", {
    people <- peopleMixtures(variation = 0)
    fit <- camGuided(people$X, people$markers)
    width <- function(measured) {
        fit <- suppressMessages(calibrateSources(fit, measured = measured))
        with(seeded(proportionIntervals(fit)), mean(upper - lower))
    }
    rough <- proportions(people$cells * seeded(rlnorm(90, 0, 0.3)), 1)
    expect_gt(width(rough[1:8, ]), 3 * width(people$cells[1:8, ]))
})

test_that("the level, the content and a partial whole are followed", {
    people <- peopleMixtures()
    fit <- camGuided(people$X, people$markers)
    wide <- seeded(proportionIntervals(fit, k = 3, level = 0.99))
    narrow <- seeded(proportionIntervals(fit, k = 3, level = 0.5))
    expect_true(all(wide$lower < narrow$lower & wide$upper > narrow$upper))
    dense <- seeded(proportionIntervals(fit, level = 0.5, content = c(9, 1, 1)))
    expect_true(all(dense$upper[1:30] < narrow$upper[1:30]))
    part <- suppressMessages(calibrateSources(fit, c(lymph = 0.6, mono = 0.4)))
    expect_equal(proportionIntervals(part)$upper > 0, rep(1:3, each = 30) > 1)
})

test_that("known profiles under additive noise get intervals that hold", {
    # Under the seed of the profiles, the noise would follow them.
    withr::local_seed(2)
    truth <- simulated(nSamples = 30, snr = Inf)
    x <- truth$X + rnorm(length(truth$X), sd = 100)
    fit <- suppressMessages(suppressWarnings(camGuided(x, sources = truth$S)))
    found <- coverage(fit, truth$A)
    expect_gt(found[["covered"]], 0.8)
    expect_lt(found[["width"]], 0.03)
})
