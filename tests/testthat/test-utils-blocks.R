test_that("rare markers survive when only a sample of rows is worked on", {
    truth <- simulated(nFeatures = 75000, nSamples = 30, pureFraction = 2e-4)
    shuffled <- truth$X[seeded(sample(75000)), ]
    fit <- seeded(cam(shuffled, 3))
    expect_lt(shareError(fit, truth$A), 0.02)

    expect_gt(length(.rowBlocks(shuffled)), 1)
    inBlocks <- seeded(cam(DelayedArray::DelayedArray(shuffled), 3))
    expect_equal(mixingMatrix(inBlocks), mixingMatrix(fit))
    expect_equal(sourceMatrix(inBlocks), sourceMatrix(fit))
    expect_lt(rmse(predict(fit, shuffled), mixingProportions(fit)), 0.02) |>
        suppressMessages()
})

test_that("many samples are handled through their main directions", {
    truth <- simulated(nFeatures = 1000, nSamples = 400)
    fit <- seeded(cam(truth$X, 2:4, control = quickly()))
    expect_equal(nSources(fit), 3)
    expect_lt(shareError(fit, truth$A), 0.01)
})
