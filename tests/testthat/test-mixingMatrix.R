truth <- simulated()
fit <- seeded(cam(truth$X, 2:4, control = quickly()))

test_that("the model is in the units of the data, with its names", {
    expect_equal(fitted(fit), sourceMatrix(fit) %*% t(mixingMatrix(fit)))
    expect_equal(fitted(fit, 2) + residuals(fit, 2), truth$X)
    expect_lt(sd(residuals(fit) / truth$X), 0.15)
    expect_equal(dimnames(mixingProportions(fit)), dimnames(truth$A))
    expect_equal(dim(coneEdges(fit)$ray), c(nrow(coneEdges(fit)), 12))
})

test_that("signal shares convert to cell shares", {
    shares <- mixingProportions(fit)
    cells <- sweep(shares, 2, c(1, 2, 4), "/")
    expect_equal(
        mixingProportions(fit,
            content = c(source3 = 4, source1 = 1, source2 = 2)
        ),
        cells / rowSums(cells)
    )
    expect_error(mixingProportions(fit, content = 1:2), "needs 3 values")
    expect_error(
        mixingProportions(fit, content = c(a = 1, b = 1, c = 1)), "names"
    )
})

test_that("shares are refused where they make no sense", {
    signed <- seeded(cam(simulateMixtures()$X, 3))
    expect_error(mixingProportions(signed), "negative entries make up")
    expect_output(print(summary(signed)), "3 sources")
})

test_that("the summary rates each source", {
    sources <- summary(fit)$sources
    expect_equal(sources$meanShare, unname(colMeans(mixingProportions(fit))))
    expect_true(all(sources$purity > 0.9 & sources$nMarkers >= 60))
    surplus <- summary(fit, 4)$sources
    expect_gt(max(surplus$instability), max(sources$instability))
    expect_output(show(fit), "3 sources in 2000 features x 12 samples")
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
