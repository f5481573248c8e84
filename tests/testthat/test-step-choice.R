doubtsOf <- function(x, ...) {
    names(summary(seeded(cam(x, ..., control = quickly())))$doubts)
}

test_that("a clear mixture raises no doubt", {
    expect_length(doubtsOf(simulated()$X, 2:5), 0)
})

test_that("one source and pure noise are flagged, whatever the method", {
    withr::local_seed(1)
    unmixed <- list(
        simulated(k = 1)$X, matrix(runif(20000), 2000),
        matrix(rpois(12000, rlnorm(2000, 4)), 2000)
    )
    for (x in unmixed) {
        for (method in c("refined", "classic")) {
            expect_warning(
                fit <- cam(x, 2:4, method, control = quickly()),
                "no mixture structure"
            )
            expect_output(show(fit), "Doubtful: The data show no mixture")
        }
    }
    expect_error(cam(outer(1:100, 1:4) / 7), "no mixture structure")
})

test_that("edges on the coordinate axes are flagged", {
    x <- seeded(simulateMixtures("profiles", snr = -3)$X)
    expect_warning(doubts <- doubtsOf(x, 4, "classic"), "k only counts")
    expect_equal(doubts, "axes")
})

test_that("the end of the range is flagged", {
    expect_true("range" %in% doubtsOf(simulated()$X, 2:3))
    expect_true("range" %in% doubtsOf(simulated()$X, 3:5))
})

test_that("a flat curve, instability and disagreement are worded", {
    table <- data.frame(
        k = 2:3, nmi = c(0.6, 0.62), se = 0.02, drift = 0.5, support = NA,
        mdl = c(-1, -2)
    )
    expect_match(.doubtRunnerUp(table[1, ], table[2, ]), "flat: k = 3")
    expect_match(.doubtStability(table[1, ]), "No candidate")
    expect_match(.doubtMdl(2, table), "prefers k = 3")
    expect_null(.doubtMdl(3, table))
    table$support <- c(4, 2)
    expect_null(.doubtRunnerUp(table[1, ], table[2, ]))
})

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
