fit <- seeded(cam(simulated(nFeatures = 300)$X, 3))

test_that("validity collects every fault", {
    fit@k <- 9L
    fit@models[["3"]]$sources[1] <- -1
    expect_error(validObject(fit), "chosen k.*k = 3: S must be finite")
})

test_that("what is no result, or of a newer format, is refused", {
    expect_error(nSources(list()), "must be a result of")
    fit@formatVersion <- .formatVersion + 1L
    expect_error(nSources(fit), class = "conemix_format_error")
})
