x <- simulated()$X

test_that("a misspelt or misplaced argument is named", {
    expect_error(cam(x, nthreads = 2), "Did you mean `nThreads`")
    expect_error(cam(x, logbase = 2), "Did you mean `logBase`")
    expect_error(cam(x, nSectors = 9), "camControl\\(nSectors")
    expect_error(camControl(nTrails = 9), "Did you mean `nTrials`")
    expect_error(cam(x, control = list(sectors = 9)), "no argument `sectors`")
    expect_error(cam(x, method = "fast"), class = "conemix_argument_error")
    expect_error(cam(x, BPPARAM = 2), "BiocParallel back end")
    expect_error(camControl(nTrials = 0.5), "whole number from 1")
})

test_that("k must suit the data", {
    expect_error(cam(x, 1), "one source is not a mixture")
    expect_error(cam(x, 2.5), class = "conemix_k_error")
    expect_error(cam(x, 51), class = "conemix_limit_error")
    expect_error(cam(x, 31, "classic"), "only 30 sectors")
    expect_error(cam(x[1:4, 1:3], 5), "only 4 features")
})

test_that("two samples allow two sources", {
    truth <- simulated(mixing = rbind(c(0.8, 0.2), c(0.3, 0.7)), snr = 40)
    expect_lt(shareError(seeded(cam(truth$X)), truth$A), 0.02)
    expect_error(cam(truth$X, 3), "two distinct samples")
    table <- nmiTable(cam(truth$X, 2:3, control = quickly()))
    expect_match(table$note[2], "two distinct samples")
    expect_error(cam(x[, 1]), "at least 2 columns")
})

test_that("fewer features than sectors, one trial and one restart work", {
    truth <- simulated(nFeatures = 24, snr = Inf, pureFraction = 0.25)
    for (method in c("refined", "classic")) {
        fit <- seeded(cam(truth$X, 3, method))
        expect_gt(mixingAccuracy(truth$A, mixingMatrix(fit)), 0.999)
        once <- camControl(nTrials = 1, nRestarts = 1)
        table <- nmiTable(seeded(cam(x, 2:4, method, control = once)))
        expect_true(all(table$nmi > 0 & is.na(table$se)))
    }
})

test_that("limits and a lack of memory are refused at once", {
    expect_error(cam(matrix(1, 2, 100001)), "limit of 100000")
    expect_error(camControl(nSectors = 1001), "to 1000")
    withr::local_options(conemix.memoryLimit = 1e5)
    expect_error(cam(x), "needs about .* GB", class = "conemix_limit_error")
})

test_that("a call leaves its input, the options and the generator alone", {
    withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
    copy <- x + 0
    cam(x, 3)
    before <- list(options(), RNGkind())
    cam(x, 2:3, control = quickly())
    afterFirst <- .Random.seed
    cam(x, 2:3, control = quickly())
    expect_false(identical(.Random.seed, afterFirst))
    expect_identical(list(options(), RNGkind()), before)
    expect_identical(x, copy)
})

test_that("sources come largest first, each with its own edge", {
    x <- simulated(snr = 40)$X
    for (method in c("refined", "classic")) {
        fit <- seeded(cam(x, 3, method))
        expect_false(is.unsorted(-colSums(mixingProportions(fit))))
        edges <- coneEdges(fit)
        rays <- t(edges$ray[match(sourceNames(fit), edges$source), ])
        expect_equal(matchSources(mixingMatrix(fit), rays)$index, 1:3)
    }
})
