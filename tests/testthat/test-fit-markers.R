people <- peopleMixtures(variation = 0)
fit <- camGuided(people$X, people$markers)

test_that("depth and globins change neither shares nor abundances", {
    deep <- sweep(people$X, 2, seeded(rlnorm(30, 0, 0.2)), "*")
    for (x in list(deep, withGlobins(people$X))) {
        other <- suppressMessages(camGuided(x, people$markers))
        expect_lt(rmse(mixingProportions(other), mixingProportions(fit)), 0.02)
        expect_lt(rmse(relativeAbundance(other), relativeAbundance(fit)), 0.03)
    }
})

test_that("a bright marker that follows nothing does no harm", {
    x <- people$X
    x[1, ] <- 100 * mean(x) * seeded(rlnorm(30))
    shares <- mixingProportions(camGuided(x, people$markers))
    expect_lt(rmse(shares, mixingProportions(fit)), 0.02)
})

test_that("totals that follow the composition are not taken for depth", {
    truth <- simulated(snr = 30)
    truth$S[, 1] <- 2 * truth$S[, 1]
    x <- tcrossprod(truth$S, truth$A) * seeded(rlnorm(24000, 0, 0.03))
    markers <- split(rownames(x)[1:180], rep(1:3, each = 60))
    expect_lt(rmse(mixingProportions(camGuided(x, markers)), truth$A), 0.01)
})
