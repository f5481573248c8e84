varied <- study(spread = c(0.4, 0.2, 0))
fit <- knownFit(varied)
profiles <- sampleProfiles(fit)

asArray <- function(profiles) {
    simplify2array(lapply(SummarizedExperiment::assays(profiles), as.matrix))
}

reliabilityOf <- function(profiles) {
    SummarizedExperiment::rowData(profiles)$reliability
}

agreement <- function(estimate, truth) {
    diag(.correlation(t(estimate), t(truth)))
}

test_that("profiles are non-negative, and give back the data but for noise", {
    expect_identical(dimnames(asArray(profiles)), dimnames(varied$own))
    expect_gte(min(asArray(profiles)), 0)
    mixed <- rowSums(sweep(asArray(profiles), 2:3, varied$A, "*"), dims = 2)
    expect_lt(rmse(mixed / varied$X, 1), 0.04)
    expect_gt(rmse(fitted(fit) / varied$X, 1), 0.15)
})

test_that("reliability is the agreement that the profiles reach", {
    reliability <- colMeans(reliabilityOf(profiles)[-(1:30), ])
    for (j in 1:2) {
        reached <- agreement(
            asArray(profiles)[-(1:30), , j], varied$own[-(1:30), , j]
        )
        expect_lt(abs(reliability[[j]] - mean(reached^2)), 0.1)
    }
    expect_gt(reliability[["a"]], 0.7)
    expect_lt(reliability[["c"]], 0.1)
})

test_that("noise alone is not taken for variation", {
    still <- sampleProfiles(knownFit(study(spread = c(0, 0, 0))))
    expect_lt(mean(reliabilityOf(still)), 0.1)
})

test_that("features that vary together inform each other", {
    linked <- study(spread = c(0.05, 0.05, 0.05), function(own, group) {
        for (j in 1:3) {
            own[, , j] <- own[, , j] * exp(outer(rnorm(400, 0, 0.3), rnorm(40)))
        }
        own
    }, nSamples = 40)
    fit <- knownFit(linked)
    rows <- -(1:30)
    truth <- linked$own[rows, , "b"]
    found <- agreement(asArray(sampleProfiles(fit))[rows, , "b"], truth)
    plain <- agreement((linked$X / fitted(fit))[rows, ], truth)
    expect_gt(mean(found), mean(plain) + 0.15)
})

test_that("the split is the best linear prediction", {
    withr::local_seed(1)
    mixing <- matrix(runif(16), 8)
    sources <- replicate(2, simplify = FALSE, {
        list(factors = matrix(rnorm(16), 8), own = runif(8))
    })
    residual <- c(NA, rnorm(7))
    found <- .cppProfiles(
        list(
            residuals = t(residual), noise = matrix(0.5, 1, 8),
            sources = t(c(50, 50)), spread = t(c(2, 3))
        ),
        list(
            mixing = mixing, covariances = sources, sourceUnit = 1,
            upperBound = Inf
        ), 1L
    )
    own <- Map(function(source, spread) {
        spread^2 * (tcrossprod(source$factors) + diag(source$own))
    }, sources, 2:3)
    total <- diag(0.5, 8) + own[[1]] * tcrossprod(mixing[, 1]) +
        own[[2]] * tcrossprod(mixing[, 2])
    pull <- c(0, solve(total[-1, -1], residual[-1]))
    expect_equal(t(found$values[[2]]), 50 + own[[2]] %*% (mixing[, 2] * pull))
})

test_that("profiles that are cut off at zero still give back the data", {
    sunk <- varied
    sunk$X[101:110, 1] <- sunk$X[101:110, 1] / 20
    found <- asArray(sampleProfiles(knownFit(sunk)))[101:110, 1, ]
    expect_identical(min(found), 0)
    expect_lt(rmse((found %*% sunk$A[1, ] - sunk$X[101:110, 1]) /
        varied$X[101:110, 1], 0), 0.06)
})

test_that("the choice of features and threads changes no profile", {
    expect_identical(
        asArray(sampleProfiles(fit, c("g90", "g7"))),
        asArray(profiles)[c(90, 7), , ]
    )
    expect_identical(rownames(sampleProfiles(fit, 1:400 == 5)), "g5")
    expect_identical(
        asArray(sampleProfiles(fit, nThreads = 2)), asArray(profiles)
    )
    expect_error(sampleProfiles(fit, "g0"), "could not be found: g0")
    expect_error(sampleProfiles(fit, 401), class = "conemix_argument_error")
})

test_that("gaps, empty features and an upper bound are respected", {
    x <- pmin(varied$X / 500, 1)
    x[50, ] <- 0
    x[51, ] <- NA
    x[52, 1:3] <- NA
    bounded <- suppressMessages(
        camGuided(x, mixing = varied$A, control = camControl(upperBound = 1))
    )
    found <- sampleProfiles(bounded)
    expect_identical(range(asArray(found)), c(0, 1))
    expect_true(all(asArray(found)[50:51, , ] == 0))
    expect_true(all(reliabilityOf(found)[50:51, ] == 0))
})

test_that("a large result is refused, or goes to disk", {
    withr::local_options(conemix.memoryLimit = 5e5)
    expect_error(sampleProfiles(fit), "0.00038 GB.*file",
        class = "conemix_limit_error"
    )
    skip_if_not_installed("HDF5Array")
    file <- withr::local_tempfile(fileext = ".h5")
    onDisk <- sampleProfiles(fit, file = file)
    expect_s4_class(SummarizedExperiment::assay(onDisk), "DelayedMatrix")
    expect_identical(asArray(onDisk), asArray(profiles))
    expect_error(sampleProfiles(fit, file = file), "exists")
})

test_that("too few samples are an error", {
    expect_error(sampleProfiles(knownFit(study(4))), "too few samples",
        class = "conemix_samples_error"
    )
})
