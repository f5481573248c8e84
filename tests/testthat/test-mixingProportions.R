test_that("signal shares convert to cell shares", {
    fit <- seeded(cam(simulated()$X, 3))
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

test_that("abundance is a source's amount over its mean, whatever the depth", {
    truth <- simulated(snr = Inf)
    deep <- sweep(truth$X, 2, rep_len(c(1, 9, 3), ncol(truth$X)), "*")
    expected <- sweep(truth$A, 2, colMeans(truth$A), "/")
    fit <- suppressMessages(camGuided(deep, sources = truth$S))
    expect_equal(relativeAbundance(fit), expected, tolerance = 0.02)
    expect_equal(unname(colMeans(relativeAbundance(fit))), rep(1, 3))
})

test_that("a mixing matrix of mixed signs has no shares or abundances", {
    truth <- simulated(mixing = cbind(c(1, -1, 2, 0), c(0, 2, -1, 1)))
    fit <- suppressMessages(camGuided(truth$X, mixing = truth$A))
    expect_error(mixingProportions(fit), "negative entries make up")
    expect_error(relativeAbundance(fit), class = "conemix_shares_error")
})

test_that("a total below zero gives no negative abundance", {
    model <- list(mixing = cbind(c(1, 3), c(3, 1)), rowSums = c(2, -1))
    expect_equal(.abundanceOf(model), cbind(c(0.5, 1.5), c(1.5, 0.5)))
})

test_that("a source that no sample has gets NA, and the result can be read", {
    truth <- simulated()
    fit <- suppressMessages(camGuided(truth$X, sources = truth$S))
    model <- .model(fit)
    model$mixing[, 3] <- 0
    .model(fit) <- model
    expect_equal(unname(colMeans(relativeAbundance(fit))), c(1, 1, NA))
    expect_equal(sourceTable(fit)$meanShare[[3]], 0)
    expect_output(show(fit), "CamResult")
    expect_s3_class(ggplot2::ggplot_build(plotSources(fit)), "ggplot_built")
})
