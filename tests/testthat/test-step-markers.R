levels <- seeded(rlnorm(30, 3))
edge <- .markerEdge(1:30, cbind(levels), weights = rep(1, 30))

test_that("markers in proportion give their amount, of either sign", {
    amounts <- c(0, 1e-9, 0.5, 40, -3)
    expect_equal(.edgeAmount(edge, outer(levels, amounts)), amounts)
})

test_that("missing markers are left out, and a stray one hardly counts", {
    x <- outer(levels, c(2, 2, 2))
    x[1:20, 1] <- x[, 2] <- NA
    x[1, 3] <- 100 * x[1, 3]
    found <- .edgeAmount(edge, x)
    expect_equal(found[1:2], c(2, NA))
    expect_lt(found[[3]], 2.8)
})

test_that("few counts do not pass for a smaller amount", {
    for (amount in c(0.02, 0.1, 1)) {
        x <- seeded(matrix(rpois(30 * 2000, amount * levels), 30))
        weighed <- .markerEdge(1:30, x)
        expect_equal(mean(.edgeAmount(weighed, x)), 1, tolerance = 0.06)
    }
})

test_that("a marker that follows something else gets little weight", {
    x <- outer(levels, 1:12) * seeded(rlnorm(360, sdlog = 0.1))
    x[1, ] <- rev(x[1, ])
    weights <- .agreementWeights(x)
    expect_lt(weights[[1]], median(weights) / 20)
})
