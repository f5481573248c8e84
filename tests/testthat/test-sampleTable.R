test_that("an odd sample stands out in every kind of fit", {
    truth <- simulated(nSamples = 30)
    x <- truth$X
    markers <- split(rownames(x)[1:180], rep(1:3, each = 60))
    x[, 5] <- x[, 5] * seeded(rlnorm(2000, -0.5, 1))
    fits <- suppressMessages(suppressWarnings(list(
        seeded(cam(x, 3)), camGuided(x, markers),
        camGuided(x, mixing = truth$A), camGuided(x, sources = truth$S)
    )))
    for (fit in fits) {
        samples <- sampleTable(fit)
        expect_equal(which(!is.na(samples$suspect)), 5)
        expect_equal(which.min(samples$correlation), 5)
        expect_equal(which.max(samples$mismatch), 5)
    }
})

test_that("the unexplained share of a fit is its signal above the model", {
    truth <- simulated()
    fit <- camGuided(truth$X, mixing = truth$A)
    expect_equal(
        sampleTable(fit)$unexplained,
        unname(colSums(pmax(residuals(fit), 0)) / colSums(truth$X))
    )
})
