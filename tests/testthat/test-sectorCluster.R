test_that("branch and bound finds what exhaustion finds", {
    withr::local_seed(1)
    for (draw in 1:10) {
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
    gains <- replicate(25, {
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
    for (nSamples in c(3, 4, 7)) {
        truth <- simulateMixtures("profiles", 60, nSamples,
            snr = Inf, pureFraction = 0.04
        )
        edges <- detectEdges(t(truth$X), tau = 1e-9)
        expect_equal(mixingAccuracy(truth$A, t(truth$X[edges, ])), 1)
    }
})

test_that("Theorem 3: without pure features, edges hold the most dominant", {
    withr::local_seed(3)
    for (draw in 1:4) {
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

test_that("projections agree with nnls, with and without solved faces", {
    withr::local_seed(1)
    for (shape in list(c(20, 6, 3), c(1500, 12, 8), c(50, 20, 14))) {
        basis <- matrix(rnorm(shape[2] * shape[3]), shape[2])
        x <- matrix(rnorm(shape[1] * shape[2]), shape[1])
        projection <- projectOnCone(x, basis)
        expect_equal(projection$coefficients, referenceSources(x, basis))
        expect_equal(projection$angle, apply(x, 1, referenceAngle, basis))
        expect_identical(projectOnCone(x, basis, nThreads = 2), projection)
    }
})

test_that("more generators than dimensions still give the projection", {
    withr::local_seed(2)
    basis <- cbind(matrix(runif(27), 3), 0)
    basis <- cbind(basis, basis[, 1])
    x <- matrix(rnorm(300, 1), ncol = 3)
    projection <- projectOnCone(x, basis)
    expect_gte(min(projection$coefficients), 0)
    expect_equal(
        projection$coefficients %*% t(basis),
        referenceSources(x, basis) %*% t(basis)
    )
})

test_that("tiny angles and nearly parallel generators are resolved", {
    for (gap in c(1e-3, 1e-6, 1e-9)) {
        basis <- cbind(c(1, 0, 0), c(1, gap, 0))
        x <- rbind(c(2, gap, 0), c(1, 2 * gap, 0), c(2, gap, 2 * gap))
        projection <- projectOnCone(x, basis)
        expect_equal(projection$coefficients[1, ], c(1, 1), tolerance = 1e-5)
        expect_equal(projection$angle / gap, c(0, 1, 1), tolerance = 1e-4)
    }
})

test_that("a zero projection has the angle pi, and names carry through", {
    projection <- projectOnCone(
        rbind(away = c(-1, -2), zero = 0, huge = c(1e200, -1e200)),
        cbind(a = c(1, 0), b = c(0, 1))
    )
    expect_equal(projection$angle, c(away = pi, zero = pi, huge = pi / 4))
    expect_equal(projection$coefficients["huge", ], c(a = 1e200, b = 0))
    expect_error(projectOnCone(diag(2), diag(3)), "3 rows.*2 samples")
})
