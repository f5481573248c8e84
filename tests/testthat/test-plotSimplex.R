test_that("an empty sample leaves the picture as it is", {
    truth <- simulated()
    draw <- function(x) {
        fit <- suppressMessages(camGuided(x, sources = truth$S))
        ggplot2::layer_data(plotSimplex(fit))[c("x", "y")]
    }
    expect_equal(draw(cbind(truth$X, empty = 0)), draw(truth$X))
})
