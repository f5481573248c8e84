notesOf <- function(x, ...) {
    names(summary(seeded(cam(x, ..., control = quickly())))$doubts)
}

test_that("a clear mixture gets no note", {
    expect_length(notesOf(simulated()$X, 2:5), 0)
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
                fit <- cam(x, 2:3, method, control = camControl(30, 2, 2)),
                "no mixture structure"
            )
            expect_true("structure" %in% names(summary(fit)$doubts))
        }
    }
    expect_error(cam(outer(1:100, 1:4) / 7), "no mixture structure")
})

test_that("edges on the coordinate axes are flagged", {
    x <- seeded(simulateMixtures("profiles", snr = -3)$X)
    expect_warning(notes <- notesOf(x, 4, "classic"), "k only counts")
    expect_equal(notes, "axes")
})

test_that("a flat curve, instability and disagreement are worded", {
    table <- data.frame(
        k = 2:4, nmi = c(0.9, 0.6, 0.62), se = 0.02, drift = 0.2, support = NA,
        mdl = c(-1, -2, -3)
    )
    notes <- .notesOnK(table)
    expect_named(notes, c("unstable", "flat", "mdl"))
    expect_match(notes[c("flat", "mdl")], "k = 4")
    table$support <- c(1, 2, 4)
    expect_named(.notesOnK(table), "range")
    table$support <- c(1, 4, 2)
    expect_named(.notesOnK(table[-1, ]), c("range", "mdl"))
})

designed <- simulated(nSamples = 16)

test_that("a gradient that owns the main direction is named", {
    for (seed in 1:2) {
        effect <- seeded(outer(rnorm(nrow(designed$X)), rnorm(16)), seed)
        x <- designed$X * exp(0.5 * effect)
        expect_warning(
            fit <- quickFit(x, 3, search = "cone", keep = TRUE),
            "broad gradient",
            class = "conemix_structure_warning"
        )
        expect_named(summary(fit)$doubts, "gradient")
    }
})

test_that("noise, or too few sources, is not taken for a gradient", {
    for (snr in c(8, 20, Inf)) {
        x <- simulated(nSamples = 16, snr = snr)$X
        expect_false("gradient" %in% notesOf(x, 2, search = "cone"))
    }
})
