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
