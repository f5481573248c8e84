truth <- simulated(snr = 30, nFeatures = 1000)
# On one scale, but the first source has more signal than the others.
richer <- seeded(
    tcrossprod(sweep(truth$S, 2, c(2.5, 1, 1), "*"), truth$A) *
        rlnorm(12000, 0, 0.03)
)
depths <- rep(c(0.6, 1, 1.4), 4)
deep <- sweep(truth$X, 2, depths, "*")

divisor <- function(x, ...) {
    .sampleDepth(.readMixtures(x, ...), list(), 3L)$divisor
}

test_that("depth is told from signal, in any unit and order, in silence", {
    shuffle <- seeded(sample(12))
    expect_equal(expect_silent(divisor(deep)), depths, tolerance = 0.02)
    expect_equal(divisor(7 * deep[1000:1, shuffle]), divisor(deep)[shuffle])
    expect_equal(expect_silent(divisor(richer)), rep(1, 12))
    expect_equal(divisor(round(richer)), rep(1, 12))
})

test_that("the user's word wins, where the data allow it", {
    expect_equal(divisor(deep, depth = "keep"), rep(1, 12))
    totals <- unname(colSums(richer))
    expect_equal(divisor(richer, depth = "remove"), totals / mean(totals),
        tolerance = 0.01
    )
    signed <- readQuietly(deep - 5, depth = "remove")
    expect_error(.sampleDepth(signed, list()), "no depth to remove")
})

test_that("an open choice gets a notice, if it matters and was not made", {
    expect_message(divisor(deep[, 1:3]), class = "conemix_depth_message")
    expect_silent(divisor(deep[, 1:3], depth = "remove"))
    expect_silent(divisor(truth$X[, 1:3]))
    many <- simulated(nSamples = 40, nFeatures = 500, snr = 30)
    both <- tcrossprod(sweep(many$S, 2, c(3, 1, 1), "*"), many$A)
    both <- sweep(both, 2, seeded(rlnorm(40, 0, 0.1)), "*") *
        seeded(rlnorm(2e4, 0, 0.03))
    expect_message(divisor(both), "depth or signal")
})

test_that("features that take most of the reads are left out of the depth", {
    x <- withGlobins(truth$X)
    rest <- unname(colSums(x[1:1000, ]))
    expect_equal(
        suppressMessages(divisor(x)), rest / mean(rest),
        tolerance = 0.02
    )
})

test_that("known shares follow the depth, and other amounts only if asked", {
    sums <- function(...) unname(rowSums(mixingMatrix(camGuided(...))))
    expect_message(found <- sums(deep, mixing = truth$A), "differ in depth")
    expect_equal(found, depths, tolerance = 0.02)
    expect_equal(sums(richer, mixing = truth$A), rep(1, 12))
    cells <- truth$A * 1:12
    expect_message(found <- sums(deep, mixing = cells), "not shares")
    expect_equal(found, 1:12)
    found <- sums(deep, mixing = cells, depth = "remove")
    expect_equal(found, depths, tolerance = 0.02)
})

test_that("amounts can be given for samples whose totals are all zero", {
    centred <- rbind(truth$X[1, ], -truth$X[1, ], truth$X[2, ], -truth$X[2, ])
    fit <- suppressWarnings(camGuided(centred, mixing = truth$A * 1:12))
    expect_equal(mixingMatrix(fit), truth$A * 1:12)
})

test_that("against profiles, totals that are signal stay in the abundances", {
    abundance <- function(...) {
        unname(relativeAbundance(camGuided(deep, sources = truth$S, ...)))
    }
    ratio <- abundance(depth = "keep")[, 1] / abundance()[, 1]
    expect_equal(ratio / mean(ratio), depths, tolerance = 0.02)
})
