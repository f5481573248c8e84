x <- smallCounts()$X
# Stabilises the variance of counts, and tends to log2(x).
stabilised <- function(x) 2 * log2(sqrt(x) + sqrt(x + 200)) - 2

test_that("logarithms are pointed out, and small linear values are not", {
    expect_warning(.readMixtures(log2(x)), "log-transformed.*logBase")
    expect_warning(.readMixtures(log10(x + 1)), class = "conemix_log_warning")
    expect_warning(.readMixtures(cbind(x, odd = log2(x[, 1] + 1))), "rest: odd")
    shallow <- seeded(matrix(rpois(length(x), x / 200), nrow(x)))
    scaled <- proportions(shallow, 2)
    expect_warning(.readMixtures(log1p(1e4 * scaled)), "log-transformed")
    expect_silent(.readMixtures(20 * scaled / max(scaled)))
    expect_silent(.readMixtures(log2(x + 1), valueType = "linear"))
    expect_silent(seeded(for (i in 1:10) .readMixtures(simulateMixtures()$X)))
})

test_that("an assay's name says what its values are", {
    named <- function(name) {
        assays <- stats::setNames(list(log2(x[1:50, ] + 1)), name)
        SummarizedExperiment::SummarizedExperiment(assays)
    }
    expect_warning(.readMixtures(named("logcounts")), "called \"logcounts\"")
    expect_warning(.readMixtures(named("rlog"), logBase = 2), "Use the counts")
})

test_that("stabilised counts are pointed out, with or without a base", {
    expect_warning(.readMixtures(stabilised(x)), "stabilised.*Use the counts")
    expect_warning(.readMixtures(stabilised(x), logBase = 2), "floor")
    deep <- replace(10 * x, 1:100, 0)
    expect_warning(.readMixtures(stabilised(deep), logBase = 2), "floor at 50")
    expect_silent(.readMixtures(log2(deep + 1), logBase = 2))
    expect_silent(.readMixtures(log2(deep + 50), logBase = 2, pseudocount = 50))
})

test_that("centred values are named", {
    logs <- log2(x + 1)
    for (centred in list(
        t(scale(t(x))), logs - rowMeans(logs), scale(logs),
        logs - apply(logs, 1, median), t(scale(t(x)))[, 1:7]
    )) {
        expect_warning(.readMixtures(centred), "centred or standardised")
    }
})

test_that("undoing a logarithm does not hide that features were centred", {
    logs <- log2(x + 1)
    expect_warning(.readMixtures(t(scale(t(logs))), logBase = 2), "z-scores")
    expect_silent(.readMixtures(scale(logs, scale = FALSE), logBase = 2))
})
