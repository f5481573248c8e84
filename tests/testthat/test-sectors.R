expectFixedPoint <- function(x, sectors) {
    for (j in seq_along(sectors$size)) {
        members <- x[sectors$sector == j, , drop = FALSE]
        principal <- eigen(crossprod(members), symmetric = TRUE)$vectors[, 1]
        principal <- principal * sign(sum(members %*% principal))
        testthat::expect_equal(unname(sectors$rays[, j]), principal)
    }
    along <- x %*% sectors$rays
    testthat::expect_equal(unname(sectors$sector), max.col(along, "first"))
    testthat::expect_equal(sectors$size, tabulate(sectors$sector))
    testthat::expect_equal(
        sectors$distortion, sum(x^2) - sum(apply(along, 1, max)^2)
    )
}

test_that("rays are principal eigenvectors and points take the nearest", {
    withr::local_seed(1)
    for (x in list(simulateMixtures()$X, simulated(nSamples = 70)$X)) {
        expectFixedPoint(x, sectorCluster(x, 12, 3))
    }
})

# tools/kernels.cpp does this for each kernel that the processor can run.
test_that("sizes that fill no whole tile reach a fixed point too", {
    for (nSamples in c(2, 5, 21)) {
        x <- simulated(nFeatures = 1003, nSamples = nSamples)$X
        expectFixedPoint(x, seeded(sectorCluster(x, 13, 2)))
    }
})

test_that("restarts lower the distortion and threads change nothing", {
    x <- simulated()$X
    many <- seeded(sectorCluster(x, nRestarts = 20))
    expect_identical(seeded(sectorCluster(x, nThreads = 2)), many)
    single <- seeded(replicate(9, sectorCluster(x, nRestarts = 1)$distortion))
    expect_lt(many$distortion, median(single))
})

test_that("repeated directions give one sector each, and none is empty", {
    withr::local_seed(1)
    directions <- rbind(c(1, 0, 0), c(1, 2, 3), c(-1, -2, -3))
    x <- directions[rep(1:3, c(200, 5, 1)), ] * runif(206, 1, 9)
    sectors <- sectorCluster(x, nSectors = 10)
    expect_equal(sort(sectors$size), c(1, 5, 200))
    expect_equal(mixingAccuracy(sectors$rays, t(directions)), 1)
})

test_that("a very narrow cone is still resolved", {
    x <- cbind(1, rep(c(0, 1e-5, 2e-5), each = 20), 1)
    expect_equal(seeded(sectorCluster(x, 3))$size, rep(20, 3))
})

test_that("rows without a direction have no sector", {
    sectors <- sectorCluster(rbind(a = c(1, 0), b = c(0, 0), c = c(0, 2)))
    expect_equal(is.na(sectors$sector), c(a = FALSE, b = TRUE, c = FALSE))
    expect_error(sectorCluster(matrix(0, 3, 2)), class = "conemix_input_error")
})
