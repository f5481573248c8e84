truth <- simulated()
fit <- seeded(cam(truth$X, 2:4, control = quickly()))

test_that("the model is in the units of the data, with its names", {
    expect_equal(fitted(fit), sourceMatrix(fit) %*% t(mixingMatrix(fit)))
    expect_equal(fitted(fit, 2) + residuals(fit, 2), truth$X)
    expect_lt(sd(residuals(fit) / truth$X), 0.15)
    expect_equal(dimnames(mixingProportions(fit)), dimnames(truth$A))
    expect_equal(dim(coneEdges(fit)$ray), c(nrow(coneEdges(fit)), 12))
})

test_that("validity collects every fault", {
    broken <- fit
    broken@k <- 9L
    broken@models[["2"]]$sources[1] <- -1
    expect_error(validObject(broken), "chosen k.*k = 2: S must be finite")
    expect_error(nSources(list()), "must be a result of")
})

test_that("a newer format is refused", {
    fit@formatVersion <- .formatVersion + 1L
    expect_error(nSources(fit), class = "conemix_format_error")
})

test_that("a result saved in format 1 opens whole", {
    saved <- readRDS(test_path("fixtures", "format-1.rds"))
    old <- saved$fit
    expect_true(validObject(old))
    expect_equal(mixingProportions(old), saved$proportions)
    expect_equal(residuals(old), saved$residuals)
    expect_equal(nmiTable(old)$k, 2:4)
    expect_output(print(summary(old)), "3 sources")
    expect_equal(nrow(seeded(proportionIntervals(old, nBoot = 2))), 24)
})
