test_that("abundance is a source's amount over its mean, whatever the depth", {
    truth <- simulated(snr = Inf)
    deep <- sweep(truth$X, 2, rep_len(c(1, 9, 3), ncol(truth$X)), "*")
    expected <- sweep(truth$A, 2, colMeans(truth$A), "/")
    fit <- suppressMessages(camGuided(deep, sources = truth$S))
    expect_equal(relativeAbundance(fit), expected, tolerance = 0.02)
    expect_equal(unname(colMeans(relativeAbundance(fit))), rep(1, 3))
})

test_that("a mixing matrix of mixed signs has no abundances", {
    truth <- simulated(mixing = cbind(c(1, -1, 2, 0), c(0, 2, -1, 1)))
    fit <- suppressMessages(camGuided(truth$X, mixing = truth$A))
    expect_error(relativeAbundance(fit), class = "conemix_shares_error")
})
