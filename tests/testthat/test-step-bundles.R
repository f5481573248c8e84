test_that("a bundle recurs where a half has one nearer than halfway", {
    # The first coordinate is the direction that all features share.
    rays <- function(degrees) {
        unit(rbind(1, cospi(degrees / 180), sinpi(degrees / 180)))
    }
    halves <- list(rays(c(0, 40)), rays(c(-5, 55)), rays(c(-30, 65)), rays(0))
    found <- .bundleRecurrence(rays(c(0, 40)), halves)
    expect_equal(found$recurrence, c(1, 0.5))
    expect_equal(.bundleRecurrence(rays(0), list(rays(50)))$recurrence, 0)
})

test_that("undetected features do not hide the types", {
    people <- cohort()
    x <- rbind(unname(people$X), seeded(matrix(rpois(24 * 4000, 0.3), 4000)))
    fit <- suppressMessages(quickFit(x, search = "bundles"))
    expect_gt(worstTracking(fit, people$A), 0.97)
})

test_that("markers are found in data too large to work on whole", {
    people <- cohort(nMarkers = 16)
    size <- 2 * .mostRows
    steady <- seeded(logNormal(size, 24, 0.05) * rlnorm(size, 5))
    fit <- quickFit(rbind(unname(people$X), steady), search = "bundles")
    expect_gt(worstTracking(fit, people$A), 0.9)
})

test_that("depth is that of most features, not of the brightest few", {
    depth <- c(1, 2, 4, 1)
    x <- outer(seq(10, 500, by = 5), depth)
    x[1:5, 1] <- 1e5
    expect_equal(.medianDepth(x), depth / mean(depth), tolerance = 0.01)
})
