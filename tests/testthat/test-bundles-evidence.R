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
