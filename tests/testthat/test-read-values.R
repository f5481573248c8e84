x <- smallCounts()$X

test_that("a logarithm is undone, in any storage", {
    expect_equal(signalOf(log2(x + 1), logBase = 2, pseudocount = 1), x)
    sparse <- log1p(as(x, "CsparseMatrix"))
    expect_equal(signalOf(sparse, logBase = exp(1), pseudocount = 1), x)
    expect_error(cam(100 * x, logBase = 2), "never taken")
})

test_that("an EList holds logarithms", {
    logs <- limmaObject("EList", E = log2(x + 1))
    expect_message(data <- .readMixtures(logs), "logBase = 2")
    expect_equal(data$values, x + 1)
    expect_silent(data <- .readMixtures(logs, logBase = 2, pseudocount = 1))
    expect_equal(data$values, x)
    expect_equal(signalOf(logs, valueType = "linear"), logs$E)
})

test_that("rounding below zero is zero, and real negatives stay", {
    x[1:20] <- 0
    for (store in list(identity, DelayedArray::DelayedArray)) {
        back <- signalOf(store(log2(x + 5)), logBase = 2, pseudocount = 5)
        expect_identical(back == 0, x == 0)
        rounded <- store(replace(x, 1, -0.01))
        expect_message(data <- .readMixtures(rounded), "rounding")
        expect_equal(.readRows(data$values, 1:600), x)
    }
    expect_silent(data <- .readMixtures(replace(x, 1, -1e-16)))
    expect_identical(data$range[[1]], 0)
    expect_equal(.readMixtures(x - 20)$range[[1]], -20)
})

test_that("no-data codes are missing values", {
    for (code in c(-9999, -32768, -3.402823e38, 65535)) {
        scene <- array(x / max(x) * 60000, c(20, 30, 8))
        scene[1, , ] <- code
        expect_message(data <- .readMixtures(scene), "mark missing values")
        expect_equal(data$image$index, which(row(scene[, , 1]) > 1))
    }
    marked <- replace(x, 1:3, -999)
    for (store in list(identity, DelayedArray::DelayedArray, Matrix::Matrix)) {
        expect_equal(signalOf(store(marked)), replace(x, 1:3, NA))
    }
    expect_equal(signalOf(marked, noData = NA), marked)
    expect_equal(signalOf(replace(x, 9, -1), noData = -1), replace(x, 9, NA))
    saturated <- array(pmin(x, 255), c(20, 30, 8))
    expect_silent(.readMixtures(saturated))
})

test_that("a negative value that fills pixels marks them as missing", {
    image <- array(x, c(20, 30, 8))
    image[1:2, 1:5, ] <- -1
    expect_message(data <- .readMixtures(image), "-1 was taken")
    expect_equal(nrow(data$values), 590)
    image[9, 9, 1] <- -1
    expect_equal(nrow(readQuietly(image)$values), 600)
})

test_that("the zeros of a sparse matrix can be missing values", {
    x[c(1, 700)] <- 0
    sparse <- as(x, "CsparseMatrix")
    expect_equal(signalOf(sparse, noData = 0), replace(x, x == 0, NA))
})

test_that("infinite M-values are beta values of 0 and 1", {
    betas <- betaMixtures()
    x <- replace(betas$X, 1:4, c(0, 0, 1, 1))
    profiles <- replace(betas$S, 5:6, 0:1)
    asM <- function(x) log2(x / (1 - x))
    expect_equal(
        mixingMatrix(quietGuided(asM(x), sources = asM(profiles))),
        mixingMatrix(quietGuided(x, sources = profiles))
    )
    expect_error(cam(unname(asM(x))), "valueType")
})
