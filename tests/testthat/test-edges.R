test_that("edge detection agrees with the paper's loop over nnls", {
    withr::local_seed(1)
    for (nSamples in c(2, 3, 5)) {
        rays <- matrix(runif(nSamples * 25, -0.1), nSamples)
        for (tau in c(0.001, 0.1)) {
            expect_equal(detectEdges(rays, tau), referenceEdges(rays, tau))
        }
    }
})

test_that("Theorems 1 and 2: the edges of noise-free data are A's columns", {
    withr::local_seed(2)
    for (nSamples in rep(c(3, 4, 7), 4)) {
        truth <- simulateMixtures("profiles", 60, nSamples,
            snr = Inf, pureFraction = 0.04
        )
        edges <- detectEdges(t(truth$X), tau = 1e-9)
        expect_equal(mixingAccuracy(truth$A, t(truth$X[edges, ])), 1)
    }
})

test_that("Theorem 3: without pure features, edges hold the most dominant", {
    withr::local_seed(3)
    for (draw in 1:10) {
        truth <- simulateMixtures("expression", 80, 5, 4, Inf, pureFraction = 0)
        dominant <- apply(truth$S / rowSums(truth$S), 2, which.max)
        expect_true(all(dominant %in% detectEdges(t(truth$X), tau = 1e-9)))
    }
})

test_that("one ray of each direction survives, and zero rays are refused", {
    expect_equal(detectEdges(cbind(c(1, 0), c(2, 0), c(0, 1))), 2:3)
    expect_equal(detectEdges(cbind(c(1, 2))), 1)
    expect_error(detectEdges(cbind(1:2, 0)), "all-zero columns.*: 2")
})
