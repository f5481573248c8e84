truth <- simulated(nFeatures = 1000)

test_that("what the profiles leave is fitted as one more source", {
    expect_message(
        one <- camGuided(truth$X, sources = truth$S[, 1, drop = FALSE]), "Other"
    )
    expect_lt(rmse(mixingProportions(one)[, 1], truth$A[, 1]), 0.03)
    again <- suppressMessages(predict(one, truth$X))
    expect_equal(again, mixingProportions(one))
    two <- suppressMessages(camGuided(truth$X, sources = truth$S[, 1:2], k = 3))
    expect_lt(rmse(mixingProportions(two), truth$A), 0.05)
})

test_that("another study's profiles leave the rest on the right scale", {
    large <- simulated(nFeatures = 3000, nSamples = 40, k = 4)
    fit <- quietGuided(large$X, sources = otherStudy(large$S[, 1:3]), k = 4)
    expect_lt(rmse(mixingProportions(fit)[, "Other"], large$A[, 4]), 0.15)
    bounds <- seeded(proportionIntervals(fit))
    bounds <- bounds[bounds$source == "Other", ]
    held <- bounds$lower <= large$A[, 4] & large$A[, 4] <= bounds$upper
    expect_gt(mean(held), 0.85)
    expect_no_match(noticeOf(fit), "lack a source")
})

test_that("the rest of beta values is found from low markers too", {
    betas <- betaMixtures()
    fit <- quietGuided(betas$X, sources = betas$S[, -1], k = 3)
    expect_lt(rmse(mixingProportions(fit)[, "Other"], betas$A[, 1]), 0.05)
    expect_lte(max(sourceMatrix(fit)), 1)
})
