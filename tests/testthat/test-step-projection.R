serial <- .checkCompute(1)

test_that("sources are NNLS in the unit-sum samples, for every row", {
    x <- rbind(simulated()$X, 0)
    fit <- seeded(cam(x, 3, "classic"))
    totals <- colSums(x)
    expect_equal(
        unname(sourceMatrix(fit)),
        referenceSources(sweep(x, 2, totals, "/"), mixingMatrix(fit) / totals)
    )
    sums <- unname(colSums(sourceMatrix(fit)))
    expect_equal(sums, rep(sums[1], 3))
})

test_that("a row with gaps is fitted to the samples that it has", {
    truth <- simulated(nFeatures = 40)
    x <- truth$X
    x[7, c(2, 5)] <- NA
    x[8, ] <- NA
    sources <- .fitSources(x, list(truth$A), rep(1, 12), Inf, serial)[[1]]
    expect_equal(
        unname(sources[7, ]), nnls::nnls(truth$A[-c(2, 5), ], x[7, -c(2, 5)])$x
    )
    expect_equal(unname(sources[8, ]), c(0, 0, 0))
})

test_that("bounded sources satisfy the optimality conditions", {
    withr::local_seed(1)
    mixing <- matrix(runif(40), 8)
    x <- matrix(rnorm(2500, 0.6), ncol = 5) %*% t(mixing) +
        rnorm(4000, sd = 0.1)
    sources <- .fitSources(x, list(mixing), rep(1, 8), 1, serial)[[1]]
    slope <- (x - sources %*% t(mixing)) %*% mixing
    expect_equal(range(sources), c(0, 1))
    expect_lt(max(slope[sources < 1 - 1e-9]), 1e-8)
    expect_gt(min(slope[sources > 1e-9]), -1e-8)
})

test_that("a sample without a composition is left out", {
    truth <- simulated(nFeatures = 40)
    expect_equal(
        .fitSources(
            cbind(truth$X, 0), list(rbind(truth$A, NA)), rep(1, 13), Inf, serial
        ),
        .fitSources(truth$X, list(truth$A), rep(1, 12), Inf, serial)
    )
})
