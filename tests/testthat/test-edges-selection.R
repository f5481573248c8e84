test_that("branch and bound finds what exhaustion finds", {
    withr::local_seed(1)
    for (draw in 1:24) {
        nSamples <- sample(c(3, 4, 8, 30), 1)
        rays <- matrix(runif(nSamples * 12, sample(c(-0.6, 0), 1)), nSamples)
        weights <- rpois(12, 4)
        candidates <- sample(12, 9)
        k <- sample(6, 1)
        errors <- combn(candidates, k, referenceError,
            rays = rays, weights = weights
        )
        selection <- selectEdges(rays, weights, k, candidates)
        expect_true(selection$optimal)
        expect_equal(selection$error, min(errors), tolerance = 1e-6)
        expect_equal(
            referenceError(selection$index, rays, weights), selection$error
        )
    }
})

test_that("the proof improves on the greedy start where that is wrong", {
    withr::local_seed(1)
    gains <- replicate(60, {
        rays <- matrix(rnorm(5 * 14, 0.7), 5)
        errors <- vapply(c(120, Inf), function(budget) {
            .cppSelect(rays, rep(1, 14), 4L, 1:14, budget)$error
        }, numeric(1))
        all <- combn(14, 4, function(index) {
            sum(.cppProject(t(rays), rays[, index], 1L)$angle)
        })
        c(greedy = errors[1] - min(all), exact = errors[2] - min(all))
    })
    expect_gt(max(gains["greedy", ]), 1e-3)
    expect_lt(max(gains["exact", ]), 1e-6)
})

test_that("past the budget, the best subset is marked as not proved", {
    rays <- seeded(matrix(runif(20 * 30), 20))
    expect_warning(
        selection <- selectEdges(rays, k = 8, maxEvaluations = 10),
        class = "conemix_budget_warning"
    )
    expect_false(selection$optimal)
    expect_length(selection$index, 8)
    expect_warning(
        fit <- cam(simulated()$X, 6, "classic",
            control = camControl(maxEvaluations = 10)
        ),
        "not proved"
    )
    expect_output(show(fit), "not proved")
})

test_that("bad requests name their cause", {
    expect_error(selectEdges(diag(3), k = 4), "only 3 candidate edges")
    expect_error(selectEdges(diag(3), c(1, -1, 1), 2), "non-negative")
    expect_error(selectEdges(diag(3), k = 2, candidates = c(1, 1)), "distinct")
})
