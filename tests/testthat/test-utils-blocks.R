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

skip_if_not_installed("HDF5Array")

test_that("each chunk is unpacked once, in blocks of the size allowed", {
    x <- matrix(seq_len(7200) / 7, 600, dimnames = list(1:600, letters[1:12]))
    size <- DelayedArray::getAutoBlockSize()
    withr::defer(suppressMessages(DelayedArray::setAutoBlockSize(size)))
    suppressMessages(DelayedArray::setAutoBlockSize(8 * 2400))
    stored <- function(chunk) {
        HDF5Array::writeHDF5Array(x, chunkdim = chunk, with.dimnames = TRUE)
    }
    inPasses <- function(values) .stack(.mapBlocks(values, function(x, rows) x))

    byRow <- stored(c(90, 12))
    expect_equal(lengths(.rowBlocks(byRow)), c(180, 180, 180, 60))
    expect_false(.hasScratchCopy(byRow))

    tiled <- stored(c(350, 5))
    expect_equal(lengths(.rowBlocks(tiled)), c(200, 150, 200, 50))
    expect_true(.hasScratchCopy(tiled))
    expect_equal(inPasses(tiled), x)
    expect_equal(.readRows(tiled, c(600, 2, 351, 2)), x[c(600, 2, 351, 2), ])

    subset <- stored(c(600, 1))[-1, ]
    expect_equal(inPasses(subset), x[-1, ])
    expect_true(.hasScratchCopy(subset))
})
