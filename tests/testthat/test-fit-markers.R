truth <- simulated(nFeatures = 1000)
markers <- list(
    a = paste0("feature", 1:10), b = paste0("feature", 31:40),
    c = paste0("feature", 61:70)
)

test_that("known markers give A in their order, despite wrong ones", {
    markers$a <- c(markers$a, "feature80", "absent")
    x <- sweep(truth$X, 2, rep(c(1, 3), 6), "*")
    x[1, ] <- 20 * mean(x) * seeded(rlnorm(12))
    expect_message(fit <- camGuided(x, markers), "1 of 32 markers.*absent")
    expect_equal(sourceNames(fit), c("a", "b", "c"))
    expect_lt(rmse(mixingProportions(fit), truth$A), 0.02)
    expect_equal(nrow(coneEdges(fit)), 0)
})

test_that("sources without markers are found blind", {
    fit <- seeded(camGuided(truth$X, markers["c"], k = 3))
    expect_equal(sourceNames(fit), c("c", "source2", "source3"))
    expect_lt(rmse(mixingProportions(fit)[, "c"], truth$A[, 3]), 0.025)
    expect_lt(shareError(fit, truth$A), 0.025)
})

test_that("beside a single list, all other sources are summed", {
    expect_message(fit <- seeded(camGuided(truth$X, markers["c"])), "one more")
    expect_equal(sourceNames(fit), c("c", "Other"))
    expect_lt(rmse(mixingProportions(fit)[, "c"], truth$A[, 3]), 0.025)
    again <- suppressMessages(predict(fit, truth$X))
    expect_equal(again, mixingProportions(fit))
})

test_that("sites that are unmethylated in a source mark it, in new data too", {
    levels <- matrix(seeded(rbeta(600, 0.4, 0.4)), 600, 3)
    levels[1:30, ] <- 0.98 - 0.96 * diag(3)[rep(1:3, each = 10), ]
    betas <- tcrossprod(levels, truth$A)
    rownames(betas) <- sprintf("cg%08d", 1:600)
    sites <- split(rownames(betas)[1:30], rep(c("a", "b", "c"), each = 10))
    fit <- suppressMessages(camGuided(betas, sites))
    expect_lt(rmse(mixingProportions(fit), truth$A), 0.03)
    again <- suppressMessages(predict(fit, betas[1:30, 1:2]))
    expect_equal(again, mixingProportions(fit)[1:2, ])
})

test_that("a sample without a marker count gets NA, and no other does", {
    x <- truth$X
    x[unlist(markers), 1] <- 0
    expect_message(fit <- camGuided(x, markers), "found in sample sample1")
    shares <- mixingProportions(fit)
    expect_true(all(is.na(shares[1, ])))
    expect_lt(rmse(shares[-1, ], truth$A[-1, ]), 0.02)
    bounds <- seeded(proportionIntervals(fit, nBoot = 20))
    expect_equal(is.na(bounds$upper), c(is.na(shares)))
    expect_output(print(summary(fit)), "meanShare")
})
