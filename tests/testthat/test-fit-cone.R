test_that("noise-free mixtures give back A and S", {
    for (k in c(2, 5)) {
        truth <- simulated(k = k, snr = Inf, seed = k)
        fit <- seeded(cam(truth$X, k))
        expect_lt(shareError(fit, truth$A), 1e-6)
        expect_equal(sourceAccuracy(truth$S, sourceMatrix(fit)), 1)
        expect_equal(fitted(fit), truth$X)
    }
})

test_that("one pure feature per source is enough without noise", {
    truth <- simulated(snr = Inf, pureFraction = 1 / 2000)
    expect_lt(shareError(seeded(cam(truth$X, 3)), truth$A), 1e-6)
})

test_that("it beats the classic method on the paper's synthetic design", {
    withr::local_seed(1)
    scores <- replicate(7, {
        truth <- simulateMixtures()
        vapply(c("refined", "classic"), function(method) {
            mixingAccuracy(truth$A, mixingMatrix(cam(truth$X, 3, method)))
        }, numeric(1))
    })
    expect_gte(median(scores["refined", ]), 0.975)
    expect_gt(median(scores["refined", ]), median(scores["classic", ]))
})

test_that("a wide cone of mixed signs is recovered", {
    for (seed in 1:2) {
        mixing <- seeded(matrix(rnorm(24), 8), seed)
        truth <- simulated(mixing = mixing, snr = 40)
        fit <- seeded(cam(truth$X, 3))
        expect_gte(mixingAccuracy(mixing, mixingMatrix(fit)), 0.99)
    }
})

test_that("a noisy sample does not pass for a source", {
    truth <- simulated(snr = 26)
    x <- truth$X
    x[, 1] <- x[, 1] * seeded(rlnorm(nrow(x), sdlog = 0.9))
    errorWith <- function(weights) {
        fit <- seeded(cam(x, 3, control = camControl(sampleWeights = weights)))
        rmse(aligned(mixingProportions(fit), truth$A)[-1, ], truth$A[-1, ])
    }
    expect_lt(errorWith(NULL), 0.04)
    expect_lt(errorWith(c(0.01, rep(1, 11))), 0.04)
    weights <- .model(seeded(cam(x, 3)))$sampleFactor
    expect_lt(weights[1], min(weights[-1]) / 3)
})

test_that("the scale of the edges cannot collapse", {
    edges <- cbind(c(1, 1, 1, 1), c(1, 2, 0, 1), c(3, 0, 0, 1))
    expect_equal(nnls::nnls(edges, rep(1, 4))$x[2:3], c(0, 0))
    shares <- prop.table(.scaleToRowSums(edges, rep(1, 4), 0.1, rep(1, 4)), 1)
    expect_gt(min(colMeans(shares)), 0.05)
})

test_that("a value that the user gives wins", {
    x <- simulated()$X
    fit <- seeded(cam(x, 3, control = camControl(nSectors = 5)))
    expect_lte(max(coneEdges(fit)$sector), 5)
    fit <- seeded(cam(x, 3, control = camControl(dropFraction = 0.9)))
    expect_lte(sum(coneEdges(fit)$size), 200)
})

test_that("beta values keep their sources within the bound", {
    withr::local_seed(1)
    betas <- matrix(rbeta(6000, 0.3, 0.3), ncol = 3)
    truth <- simulated(sources = betas, snr = Inf)
    x <- pmin(pmax(truth$X + rnorm(length(truth$X), sd = 0.02), 0), 1)
    fit <- cam(x, 3, control = camControl(upperBound = 1))
    expect_equal(range(sourceMatrix(fit)), c(0, 1))
    expect_lt(shareError(fit, truth$A), 0.03)
    expect_error(
        cam(100 * x, control = camControl(upperBound = 1)), "far above"
    )
})

test_that("a multitude of nearly black features does not pull a corner out", {
    withr::local_seed(1)
    sources <- rbind(
        simulated(nFeatures = 8000, snr = Inf)$S / 300,
        cbind(runif(1500)^3, 0, 0), matrix(0, 100, 3)
    )
    truth <- simulateMixtures("profiles",
        nSamples = 5, snr = 40, sources = sources
    )
    fit <- suppressMessages(cam(truth$X, 3))
    expect_gte(mixingAccuracy(truth$A, mixingMatrix(fit)), 0.995)
})

test_that("a rare source keeps its small share", {
    amounts <- sweep(seeded(logNormal(16, 3, 0.6)), 2, c(1, 1, 0.04), "*")
    truth <- simulated(mixing = proportions(amounts, 1), snr = 40)
    fit <- quickFit(truth$X)
    expect_equal(nSources(fit), 3)
    rare <- aligned(mixingProportions(fit), truth$A)[, 3]
    expect_lt(abs(log(mean(rare) / mean(truth$A[, 3]))), log(1.5))
    expect_gt(cor(rare, truth$A[, 3]), 0.95)
})

test_that("five markers a source are enough, and more make a larger corner", {
    sizes <- vapply(c(5, 100), function(n) {
        truth <- simulated(nSamples = 16, pureFraction = n / 2000)
        fit <- quickFit(truth$X, 3)
        expect_lt(shareError(fit, truth$A), 0.04)
        mean(sourceTable(fit)$size)
    }, numeric(1))
    expect_lt(3 * sizes[[1]], sizes[[2]])
})

test_that("a few features with most of the reads do not sway the shares", {
    truth <- simulated(nSamples = 16)
    x <- withGlobins(truth$X)
    expect_message(fit <- quickFit(x, 3), "HBA")
    expect_lt(shareError(fit, truth$A), 0.05)
    expect_silent(fit <- quickFit(x, 3, exclude = c("HBA", "HBB")))
    expect_lt(shareError(fit, truth$A), 0.05)
})
