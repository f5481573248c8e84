designed <- simulated(nSamples = 16)

test_that("a gradient that owns the main direction is named", {
    for (seed in 1:3) {
        effect <- seeded(outer(rnorm(nrow(designed$X)), rnorm(16)), seed)
        x <- designed$X * exp(0.5 * effect)
        expect_warning(
            fit <- quickFit(x, 3, search = "cone", keep = TRUE),
            "broad gradient",
            class = "conemix_structure_warning"
        )
        expect_output(show(fit), "Doubtful: .*broad gradient")
    }
})

test_that("noise, or too few sources, is not taken for a gradient", {
    for (snr in c(8, 20, Inf)) {
        x <- simulated(nSamples = 16, snr = snr)$X
        for (k in 2:3) {
            fit <- quickFit(x, k, search = "cone")
            expect_false("gradient" %in% names(.fitDoubts(fit)))
        }
    }
})
