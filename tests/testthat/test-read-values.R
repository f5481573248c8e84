truth <- smallCounts()
x <- truth$X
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
})

test_that("centred values are named", {
    logs <- log2(x + 1)
    for (centred in list(
        t(scale(t(x))), logs - rowMeans(logs), scale(logs),
        logs - apply(logs, 1, median), t(scale(t(x)))[, 1:7],
        t(scale(t(probes)))
    )) {
        expect_warning(.readMixtures(centred), "centred or standardised")
    }
})

test_that("logs are noticed in references and in single samples", {
    data <- .readMixtures(x)
    markers <- truth$S[1:54, ]
    expect_silent(.readProfiles(markers / max(markers) * 20, "sources", data))
    expect_warning(.readProfiles(log2(markers + 1), "sources", data), "2\\^s")
    one <- .readMixtures(log1p(x[, 1]), minSamples = 1)
    expect_warning(.readProfiles(markers, "sources", one), "`x` looks log")
    expect_warning(.readMixtures(cbind(x, odd = log2(x[, 1] + 1))), "rest: odd")
    se <- SummarizedExperiment::SummarizedExperiment(
        list(logcounts = log2(x[1:50, ] + 1))
    )
    expect_warning(.readMixtures(se), "called \"logcounts\"")
    expect_silent(.readMixtures(log2(x + 1), valueType = "linear"))
})

test_that("an EList holds logarithms, and an EListRaw does not", {
    loadNamespace("limma")
    logs <- new("EList", list(E = log2(x + 1)))
    expect_message(data <- .readMixtures(logs), "logBase = 2")
    expect_equal(data$values, x + 1)
    expect_silent(data <- .readMixtures(logs, logBase = 2, pseudocount = 1))
    expect_equal(data$values, x)
    expect_equal(signalOf(logs, valueType = "linear"), logs$E)
    expect_equal(signalOf(new("EListRaw", list(E = x))), x)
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

test_that("undoing a logarithm does not hide that features were centred", {
    logs <- log2(x + 1)
    expect_warning(.readMixtures(t(scale(t(logs))), logBase = 2), "z-scores")
    expect_silent(.readMixtures(scale(logs, scale = FALSE), logBase = 2))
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
