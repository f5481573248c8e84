x <- smallCounts()$X
quietly <- function(...) suppressMessages(predict(...))

test_that("new data are unlogged as the fit's were, unless plainly linear", {
    fit <- seeded(cam(log2(x + 1), 3, logBase = 2, pseudocount = 1))
    expected <- quietly(fit, x, logBase = NULL)
    expect_match(capture_messages(predict(fit, log2(x + 1)))[1], "Undid a log")
    expect_equal(quietly(fit, log2(x + 1)), expected)
    expect_equal(quietly(fit, x), expected)
    expect_equal(quietly(fit, x / max(x)), expected)
    expect_equal(quietly(fit, log10(x), logBase = 10), expected)
    linear <- seeded(cam(x, 3))
    expect_warning(quietly(linear, log1p(x[, 1])), "log-transformed")
})

test_that("the assay is found by its name", {
    container <- SummarizedExperiment::SummarizedExperiment
    fit <- seeded(cam(container(list(counts = x)), 3))
    expected <- quietly(fit, x)
    both <- container(list(root = sqrt(x), counts = x))
    expect_equal(quietly(fit, both), expected)
    expect_equal(quietly(fit, both, assay = 1), quietly(fit, sqrt(x)))
    expect_equal(quietly(fit, container(list(raw = x))), expected)
    expect_warning(quietly(fit, container(list(a = x, b = x))), "\"counts\"")
    expect_error(cam(both, assay = "tpm"), class = "conemix_argument_error")
})

test_that("images are read in the fit's shape, mask and baseline", {
    series <- array(x, c(20, 30, 8))
    fit <- seeded(cam(series, 3, mask = 1:500))
    expected <- quietly(fit, series)
    expect_equal(quietly(fit, replace(series, 600, Inf)), expected)
    expect_equal(quietly(fit, series[, , 2]), expected[2, , drop = FALSE])
    expect_equal(quietly(fit, unname(x)), expected, tolerance = 1e-4)
    expect_error(quietly(fit, aperm(series, c(2, 1, 3))), "30 x 20.*20 x 30")

    series <- array(cbind(0, x) + 1:600, c(20, 30, 9))
    old <- .readMixtures(series, baseline = 1)
    expect_equal(suppressMessages(.readLike(series, old))$values, old$values)
    expect_warning(.readLike(series[, , 5:9], old), "fewer frames")
})

test_that("an empty new sample gets NA, and the rest go on", {
    fit <- seeded(cam(x, 3))
    shares <- quietly(fit, cbind(x, zero = 0, lost = NA))
    expect_equal(shares[1:8, ], quietly(fit, x))
    expect_true(all(is.na(shares[9:10, ])))
})

test_that("a number need not be typed as an integer", {
    fit <- seeded(cam(x, 3L))
    expect_identical(seeded(cam(x, 3)), fit)
    expect_equal(nrow(proportionIntervals(fit, k = 3, nBoot = 2)), 24)
    expect_identical(nSources(reestimate(fit, k = 3, maxIterations = 1)), 3L)
})

test_that("an EList is in base 2, whatever the fit's base was", {
    skip_if_not_installed("limma")
    fit <- seeded(cam(log(x + 1), 3, logBase = exp(1)))
    new <- methods::new(
        methods::getClass("EList", where = asNamespace("limma")),
        list(E = log2(x + 1))
    )
    expect_equal(quietly(fit, new), quietly(fit, log(x + 1)))
})

test_that("a table's column of NA is an empty sample if it has a heading", {
    fit <- seeded(cam(x, 3))
    shares <- quietly(fit, data.frame(lost = NA, x, note = "", X = NA))
    expect_equal(shares, rbind(lost = NA, quietly(fit, x)))
})

test_that("a sample with reads only in summary rows is just empty", {
    new <- rbind(cbind(x[-1, ], failed = 0), `__no_feature` = 1e5)
    expect_no_warning(shares <- quietly(seeded(cam(x, 3)), new))
    expect_true(all(is.na(shares["failed", ])))
})
