tissue <- spots()

shallownessOf <- function(x) {
    data <- readQuietly(x)
    rows <- .readDistinct(data, data$usable)
    found <- .shallowness(data, rows, list(upperBound = Inf))
    c(weight = found$weight, unit = mean(found$unit) * .magnitude(data))
}

test_that("the size of a count is learnt from the noise, in any unit", {
    found <- shallownessOf(tissue$X * 0.37)
    expect_equal(found[["weight"]], 1)
    expect_lt(abs(log(found[["unit"]] / 0.37)), log(2))
})

test_that("deep counts and other noise are not shallow", {
    means <- simulated(nSamples = 60, nFeatures = 500, snr = Inf)$X
    means <- means / mean(means)
    noisy <- seeded(list(
        deep = rpois(length(means), 1000 * means),
        relative = means * rlnorm(length(means), sdlog = 0.4),
        white = pmax(means + rnorm(length(means), sd = 0.1), 0)
    ))
    for (x in noisy) {
        expect_equal(shallownessOf(matrix(x, 500))[["weight"]], 0)
    }
})

test_that("spots give their types, with more spots than features too", {
    for (truth in list(tissue, spots(200, 80))) {
        expect_silent(fit <- seeded(cam(truth$X, 4)))
        expect_lt(shareError(fit, truth$A), 0.08)
    }
})

test_that("the choice of k finds every type, on any number of threads", {
    fit <- seeded(cam(tissue$X, 2:5))
    expect_gte(nSources(fit), 4)
    expect_identical(seeded(cam(tissue$X, 2:5, nThreads = 2)), fit)
})

test_that("neither the unit nor the order of spots and features matters", {
    shares <- function(x) unname(mixingProportions(seeded(cam(x, 4))))
    turned <- tissue$X[150:1, 120:1] / 7
    expect_equal(shares(turned)[120:1, ], shares(tissue$X), tolerance = 1e-6)
})

test_that("counting noise alone is flagged", {
    x <- seeded(matrix(rpois(200 * 80, rlnorm(200)), 200))
    expect_warning(seeded(cam(x, 2:3)), "no mixture structure")
})

test_that("counts per million give what the counts give", {
    truth <- simulated(nFeatures = 600, nSamples = 100, snr = Inf)
    reads <- seeded(rlnorm(100, 7, 0.8))
    x <- shallowCounts(truth$X, rep(reads, each = 600))
    cpm <- sharesOf(1e6 * proportions(x, 2))
    expect_lt(max(abs(aligned(sharesOf(x), cpm) - cpm)), 0.02)
})

test_that("directions of pure counting noise do not raise k", {
    truth <- simulated(nSamples = 150, snr = Inf)
    fit <- seeded(cam(shallowCounts(truth$X, 1000), control = quickly()))
    expect_equal(nSources(fit), 3)
})
