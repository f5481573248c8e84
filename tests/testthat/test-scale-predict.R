people <- peopleMixtures()
predicted <- function(fit, x) suppressMessages(predict(fit, x))

test_that("new samples are put on the calibrated scale", {
    fits <- suppressMessages(list(
        camGuided(people$X, people$markers),
        camGuided(people$X, sources = people$S[1:500, ])
    ))
    for (fit in fits) {
        fit <- calibrateSources(fit, colMeans(people$cells))
        shares <- mixingProportions(fit)
        expect_equal(predicted(fit, 3 * people$X), shares)
        expect_equal(predicted(fit, people$X[, 2])[1, ], shares[2, ])
        half <- people$X[c(TRUE, FALSE), ]
        expect_lt(rmse(predicted(fit, half), shares), 0.02)
    }
})

test_that("a fit by markers predicts without the data that it was made from", {
    skip_if_not_installed("HDF5Array")
    path <- withr::local_tempfile()
    onDisk <- HDF5Array::writeHDF5Array(people$X, path, with.dimnames = TRUE)
    fit <- camGuided(onDisk, people$markers)
    unlink(path)
    expect_equal(predicted(fit, people$X), mixingProportions(fit))
})
