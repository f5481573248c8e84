test_that("rare markers survive when only a sample of rows is worked on", {
    truth <- simulated(nFeatures = 150000, nSamples = 30, pureFraction = 1e-4)
    shuffled <- truth$X[seeded(sample(150000)), ]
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

test_that("each chunk is unpacked once, in blocks of the size allowed", {
    skip_if_not_installed("HDF5Array")
    x <- smallCounts(nSamples = 12)$X
    size <- DelayedArray::getAutoBlockSize()
    withr::defer(suppressMessages(DelayedArray::setAutoBlockSize(size)))
    suppressMessages(DelayedArray::setAutoBlockSize(8 * 2400))
    stored <- function(chunk) {
        HDF5Array::writeHDF5Array(x, chunkdim = chunk, with.dimnames = TRUE)
    }
    expect_equal(lengths(.rowBlocks(stored(c(90, 12)))), c(180, 180, 180, 60))

    byColumn <- stored(c(600, 1))
    expect_equal(lengths(.columnBlocks(byColumn)), c(4, 4, 4))
    expect_equal(.stack(.mapBlocks(byColumn, function(block, rows) block)), x)
    expect_true(.hasScratchCopy(byColumn))
    expect_equal(.readRows(byColumn, c(600, 2, 201)), x[c(600, 2, 201), ])
    expect_true(.hasTallChunks(byColumn[-1, ]))
    expect_equal(sharesOf(byColumn[-1, ]), sharesOf(x[-1, ]))
})
