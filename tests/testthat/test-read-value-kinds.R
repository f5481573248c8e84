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

truth <- smallCounts()
beta <- seeded({
    profiles <- matrix(rbeta(600, 0.4, 0.4), 600, 3)
    profiles[1:200, ] <- rbeta(600, 0.3, 0.3)
    plogis(qlogis(0.01 + 0.98 * profiles %*% t(truth$A)) + rnorm(4800, 0, 0.05))
})
probes <- `rownames<-`(beta, sprintf("cg%08d", 1:600))
logit <- function(beta) log2(beta / (1 - beta))

test_that("methylation is bounded, and other small values are not", {
    boundOf <- function(...) .readMixtures(...)$upperBound
    expect_equal(boundOf(beta), 1)
    expect_equal(boundOf(100 * beta), 100)
    expect_equal(boundOf(probes[1:30, ] * 1.02), 1)
    expect_equal(boundOf(beta / 2, valueType = "beta"), 1)
    expect_null(boundOf(probes, valueType = "linear"))
    expect_null(boundOf(x / max(x)))
    expect_null(boundOf(array(beta, c(20, 30, 8))))
    expect_error(cam(x, valueType = "beta"), "values run from")
    expect_message(.defaultBound(.readMixtures(beta)), "beta values")
    expect_silent(.defaultBound(.readMixtures(beta, valueType = "beta")))
})

test_that("M-values are converted if that is plain, and named otherwise", {
    expect_message(data <- .readMixtures(logit(probes)), "M-values")
    expect_equal(data$values, probes)
    expect_equal(data$upperBound, 1)
    expect_warning(.readMixtures(logit(beta)), "M-values.*valueType")
    expect_warning(.readMixtures(logit(probes), logBase = 2), "M-values")
    expect_equal(signalOf(logit(beta), valueType = "M"), beta)
    expect_warning(.readMixtures(log2(x + 1) - 5), "log-transformed")
    expect_warning(.readMixtures(t(scale(t(probes)))), "centred")
})

test_that("a site marks the source in which it is unmethylated", {
    owner <- rep(1:3, each = 20)
    profiles <- matrix(rep(c(0.95, 0.05), 300), 600, 3)
    profiles[1:60, ] <- 0.95
    profiles[cbind(1:60, owner)] <- 0.05
    profiles[61:120, ] <- 1 - profiles[1:60, ]
    low <- split(rownames(probes)[1:60], c("a", "b", "c")[owner])
    high <- split(rownames(probes)[61:120], c("a", "b", "c")[owner])
    for (weights in list(c(1, 1, 1), c(6, 1, 1))) {
        shares <- proportions(.scaleColumns(truth$A, weights), 1)
        probes[] <- profiles %*% t(shares) + seeded(rnorm(4800, 0, 0.005))
        for (markers in list(low, high, Map(c, low, high))) {
            fit <- suppressMessages(camGuided(probes, markers = markers))
            expect_lt(max(abs(mixingProportions(fit) - shares)), 0.1)
        }
        expect_equal(identifySources(fit, low)$name, c("a", "b", "c"))
        expect_setequal(markerFeatures(fit, n = 40)$a, c(low$a, high$a))
    }
})
