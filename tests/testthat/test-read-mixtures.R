x <- smallCounts()$X
readLike <- function(...) suppressMessages(.readLike(...))$values

test_that("the storage, zero rows and row names do not change a fit", {
    fitOf <- function(x) unname(mixingMatrix(seeded(cam(x, 3))))
    expected <- fitOf(x)
    expect_equal(fitOf(as(x, "CsparseMatrix")), expected)
    expect_equal(fitOf(DelayedArray::DelayedArray(x)), expected)
    expect_equal(fitOf(unname(rbind(0, x, 0 * x))), expected)
    expect_equal(fitOf(`rownames<-`(x, rep(c("a", NA), 300))), expected)
})

test_that("new data are unlogged as the fit's were, unless plainly linear", {
    old <- .readMixtures(log2(x + 1), logBase = 2, pseudocount = 1)
    expect_message(.readLike(log2(x + 1), old), "Undid a log")
    expect_equal(readLike(log2(x + 1), old), x)
    expect_equal(readLike(x, old), x)
    expect_equal(readLike(x / max(x), old), x / max(x))
    expect_equal(readLike(log10(x), old, logBase = 10), x)
    # An EList is in base 2, whatever the fit's base was.
    old <- .readMixtures(log(x), logBase = exp(1))
    expect_equal(readLike(limmaObject("EList", E = log2(x)), old), x)
})

test_that("the assay is found by its name", {
    container <- SummarizedExperiment::SummarizedExperiment
    old <- .readMixtures(container(list(counts = x)))
    both <- container(list(root = sqrt(x), counts = x))
    expect_equal(readLike(both, old), x)
    expect_equal(readLike(both, old, assay = 1), sqrt(x))
    expect_equal(readLike(container(list(raw = x)), old), x)
    expect_warning(readLike(container(list(a = x, b = x)), old), "\"counts\"")
})

test_that("images are read in the fit's shape, mask and baseline", {
    series <- array(x, c(20, 30, 8))
    old <- .readMixtures(series, mask = 1:500)
    expect_equal(readLike(replace(series, 600, Inf), old), old$values)
    expect_equal(readLike(series[, , 2], old), old$values[, 2, drop = FALSE])
    expect_error(readLike(aperm(series, c(2, 1, 3)), old), "30 x 20.*20 x 30")

    series <- array(cbind(0, x) + 1:600, c(20, 30, 9))
    old <- .readMixtures(series, baseline = 1)
    expect_equal(readLike(series, old), old$values)
    expect_warning(.readLike(series[, , 5:9], old), "fewer frames")
})

test_that("new samples may be empty", {
    emptyOf <- function(new) {
        suppressMessages(.readLike(new, .readMixtures(x)))$empty
    }
    # In a table, a column of NA is a sample only if it has a heading.
    table <- data.frame(lost = NA, x, note = "", X = NA)
    expect_equal(emptyOf(table), 1:9 == 1)
    new <- rbind(cbind(x, failed = 0), `__no_feature` = 1e5)
    expect_no_warning(expect_equal(emptyOf(new), 1:9 == 9))
})
