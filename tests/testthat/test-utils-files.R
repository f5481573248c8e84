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
