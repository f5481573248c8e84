test_that("the synthetic design has the paper's matrix and noise", {
    truth <- seeded(simulateMixtures())
    expect_equal(unname(truth$A[1, ]), c(-0.1, 0.5, 0.6))
    expect_equal(dim(truth$X), c(1600, 3))
    noise <- truth$X - truth$S %*% t(truth$A)
    expect_equal(mean(noise^2), 0.07, tolerance = 0.1)
})

test_that("random mixing matrices meet the paper's conditions", {
    withr::local_seed(1)
    for (nSamples in c(4, 6)) {
        mixing <- simulateMixtures("profiles", nSamples = nSamples)$A
        expect_lte(kappa(mixing, exact = TRUE), 4)
        expect_equal(unname(rowSums(mixing)), rep(1, nSamples))
    }
    for (draw in 1:5) {
        mixing <- simulateMixtures("profiles", nSamples = 3)$A
        apart <- sapply(1:4, function(j) {
            referenceAngle(mixing[, j], mixing[, -j])
        })
        expect_gte(min(apart), pi / 7)
    }
})

test_that("given parts are used, and must agree", {
    truth <- simulateMixtures("expression", sources = diag(2), snr = Inf)
    expect_equal(unname(truth$X), unname(t(truth$A)))
    expect_error(simulateMixtures(k = 3, mixing = diag(2)), "disagree")
    expect_error(simulateMixtures(k = 4), "3 sources in 3 samples")
    expect_error(.separableMixing(2, 4, maxDraws = 50), "condition")
})
