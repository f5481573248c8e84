truth <- simulated(nFeatures = 1000)

test_that("a known mixing matrix gives S, with the samples matched by name", {
    fit <- camGuided(truth$X, mixing = truth$A[12:1, ])
    expect_equal(mixingMatrix(fit), truth$A)
    expect_equal(unname(sourceMatrix(fit)), referenceSources(truth$X, truth$A))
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

test_that("a signature in the place of markers is taken as profiles", {
    signature <- truth$S[1:90, ]
    guided <- function(...) suppressMessages(camGuided(truth$X, ...))
    expected <- mixingMatrix(guided(sources = signature))
    table <- data.frame(gene = rownames(signature), signature, row.names = NULL)
    expect_equal(mixingMatrix(guided(signature)), expected)
    expect_equal(mixingMatrix(guided(table)), expected)
    flags <- 1 * (signature > rowSums(signature) / 2)
    expect_equal(.fitControl(guided(flags))$method, "known markers")
})

test_that("unusable knowledge is refused", {
    x <- truth$X
    markers <- list(a = "feature1", b = "feature31", c = "feature61")
    expect_error(camGuided(x), "exactly one of")
    expect_error(camGuided(x, list(a = "x", b = "feature1")), "No marker of a")
    expect_error(camGuided(x, list(a = "feature1", b = "feature1")), "several")
    expect_error(camGuided(x, markers, k = 2), "3 sources are given")
    expect_error(camGuided(x, sources = truth$S, k = 5), "3 sources are given")
    expect_error(camGuided(x, mixing = truth$A, k = 4), "3 sources are given")
    expect_error(camGuided(x, sources = -truth$S), "negative")
})
