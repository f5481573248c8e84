truth <- simulated(nFeatures = 3000)
profiles <- truth$S + rowMeans(truth$S) / 100
x <- truth$X + rowMeans(truth$S) / 100

test_that("genes that a merge filled with zeros are set aside", {
    for (lacking in list(3, 2:3)) {
        merged <- profiles
        merged[seeded(sample(3000, 900)), lacking] <- 0
        expect_message(
            fit <- camGuided(x, sources = proportions(merged, 2)),
            "900 features were taken as not measured"
        )
        expect_lt(rmse(mixingProportions(fit), truth$A), 0.015)
    }
})

test_that("zeros that the samples bear out are markers", {
    profiles[seeded(sample(3000, 900)), 3] <- 0
    expect_silent(camGuided(tcrossprod(profiles, truth$A), sources = profiles))
})
