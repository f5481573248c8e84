truth <- simulated(nSamples = 20)
fit <- seeded(cam(truth$X[, 1:14], 3))
order <- matchSources(mixingMatrix(fit), truth$A[1:14, ])$index
new <- truth$X[, 15:20]
quietly <- function(...) suppressMessages(predict(fit, ...))

test_that("new samples get their proportions, whatever their depth", {
    expect_message(shares <- predict(fit, new), "2000 features \\(100%")
    expect_lt(rmse(shares, truth$A[15:20, order]), 0.025)
    expect_equal(dimnames(shares), list(colnames(new), sourceNames(fit)))
    expect_equal(quietly(sweep(new, 2, 1:6, "*")), shares)
    expect_equal(quietly(new[, 2])[1, ], shares[2, ])
    expect_equal(quietly(log2(new), logBase = 2), shares)
    expect_equal(predict(fit), mixingProportions(fit))
})

test_that("features are matched by name and the overlap is reported", {
    some <- new[seeded(sample(2000, 1000)), ]
    some[1:50, 1] <- NA
    expect_match(
        capture_messages(shares <- predict(fit, some))[2], "1000 of 2000.*50%"
    )
    expect_lt(rmse(shares, quietly(new)), 0.01)
    expect_message(predict(fit, new[c(1, 1:2000), ]), "1 name used more than")
    expect_error(predict(fit, unname(new[1:99, ])), "shares no feature name")
    expect_error(suppressWarnings(quietly(new[1:2, ])), "cannot tell the 3")
})

test_that("features that are excluded from the new data count for nothing", {
    spoilt <- new
    spoilt[1:40, ] <- 20 * spoilt[1:40, ]
    expect_gt(rmse(quietly(spoilt), quietly(new)), 0.02)
    expect_equal(quietly(spoilt, exclude = 1:40), quietly(new[-(1:40), ]),
        tolerance = 0.01
    )
})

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
