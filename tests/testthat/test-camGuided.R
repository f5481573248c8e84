truth <- simulated()
markers <- list(
    a = paste0("feature", 1:10), b = paste0("feature", 61:70),
    c = paste0("feature", 121:130)
)

test_that("known markers give A in their order, despite a wrong one", {
    markers$a <- c(markers$a, "feature150", "absent")
    expect_message(
        fit <- camGuided(truth$X, markers), "1 of 32 markers.*absent"
    )
    expect_equal(sourceNames(fit), c("a", "b", "c"))
    expect_lt(rmse(mixingProportions(fit), truth$A), 0.02)
    expect_equal(nrow(coneEdges(fit)), 0)
})

test_that("sources without markers are found blind", {
    fit <- seeded(camGuided(truth$X, markers["c"], k = 3))
    expect_equal(sourceNames(fit), c("c", "source2", "source3"))
    expect_lt(rmse(mixingProportions(fit)[, "c"], truth$A[, 3]), 0.02)
    expect_lt(shareError(fit, truth$A), 0.02)
})

test_that("known sources are kept, and the rest estimated", {
    expect_message(fit <- camGuided(truth$X, sources = truth$S[900:1, ]), "45%")
    expect_lt(rmse(mixingMatrix(fit), truth$A), 0.01)
    expect_equal(sourceMatrix(fit)[1:900, ], truth$S[1:900, ])
    expect_gt(sourceAccuracy(sourceMatrix(fit), truth$S, 1:3), 0.98)
    one <- camGuided(truth$X[, 4], sources = truth$S)
    expect_lt(rmse(mixingProportions(one), truth$A[4, ]), 0.01)
})

test_that("a known mixing matrix is matched to the samples by name", {
    fit <- camGuided(truth$X, mixing = truth$A[12:1, ])
    expect_equal(mixingMatrix(fit), truth$A)
    expect_equal(unname(sourceMatrix(fit)), referenceSources(truth$X, truth$A))
    deep <- sweep(truth$X, 2, 1:12, "*")
    expect_message(fit <- camGuided(deep, mixing = truth$A), "differ in depth")
    expect_gt(sourceAccuracy(sourceMatrix(fit), truth$S, 1:3), 0.98)
})

test_that("a sample's weight decides how much it counts", {
    weights <- c(1e-12, rep(1, 11))
    fit <- camGuided(truth$X,
        mixing = truth$A, control = camControl(sampleWeights = weights)
    )
    expect_equal(
        unname(sourceMatrix(fit)),
        referenceSources(truth$X[, -1], truth$A[-1, ])
    )
})

test_that("unusable knowledge is refused", {
    x <- truth$X
    expect_error(camGuided(x), "exactly one of")
    expect_error(camGuided(x, list(a = "x", b = "feature1")), "No marker of a")
    expect_error(camGuided(x, list(a = "feature1", b = "feature1")), "several")
    expect_error(camGuided(x, markers, k = 2), "3 sources are given")
    expect_error(camGuided(x, sources = -truth$S), "negative")
    expect_error(camGuided(x, mixing = truth$A[-1, ]), "each of the 12 samples")
})

test_that("re-estimation improves a rough start", {
    rough <- camGuided(truth$X, lapply(markers, `[`, 1))
    polished <- reestimate(rough)
    expect_lt(shareError(polished, truth$A), shareError(rough, truth$A))
    expect_lt(sum(residuals(polished)^2), sum(residuals(rough)^2))
    expect_equal(sourceNames(polished), names(markers))
    expect_output(show(polished), "known markers, re-estimated")
})
