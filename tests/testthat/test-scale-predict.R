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
        expect_lt(rmse(predicted(fit, people$X[c(TRUE, FALSE), ]), shares), 0.02)
    }
})
