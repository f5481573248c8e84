truth <- simulated(nFeatures = 3000, nSamples = 40)
factorsOf <- function(fit) unname(.model(fit)$estimator$factors)

test_that("matching profiles get no factors", {
    fit <- camGuided(truth$X, sources = truth$S)
    expect_equal(factorsOf(fit), rep(1, 3), tolerance = 0.01)
})

test_that("the cohort corrects a profile that one gene dominates", {
    profiles <- otherStudy(truth$S)
    profiles[1, 1] <- 1e6
    profiles <- proportions(profiles, 2)
    fit <- quietGuided(truth$X, sources = profiles)
    shares <- mixingProportions(fit)
    plain <- proportions(sweep(shares, 2, factorsOf(fit), "/"), 1)
    expect_gt(rmse(plain, truth$A), 0.06)
    expect_lt(rmse(shares, truth$A), 0.035)
    expect_equal(suppressMessages(predict(fit, truth$X[, 1:2])), shares[1:2, ])
})

test_that("shares that add up give back their factors", {
    wrong <- c(2, 1, 0.5)
    known <- sweep(truth$A, 2, wrong, "/")
    found <- .closingFactors(known, rep(1, 40), spread = 1)
    expect_equal(found / found[[2]], wrong, tolerance = 0.01)
    rest <- truth$A[, 3] / mean(truth$A[, 3])
    found <- .closingFactors(known[, 1:2], rest, spread = 1)
    expect_equal(found, wrong[1:2], tolerance = 0.01)
})
