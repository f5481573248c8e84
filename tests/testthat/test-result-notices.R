test_that("a cohort's loose scale is named until it is calibrated", {
    people <- peopleMixtures()
    fit <- camGuided(people$X, people$markers)
    expect_match(
        noticeOf(fit), "do not fix.*relativeAbundance.*calibrateSources"
    )
    expect_equal(
        noticeOf(calibrateSources(fit, colMeans(people$cells))),
        "Calibrated to a typical composition."
    )
})

test_that("a well-determined mixture gets no notice, whatever its depth", {
    truth <- simulated()
    deep <- sweep(truth$X, 2, 1:12, "*")
    markers <- split(rownames(truth$X)[1:180], rep(1:3, each = 60))
    expect_null(.scaleNotice(seeded(cam(truth$X, 3))))
    expect_null(.scaleNotice(camGuided(deep, markers)))
    expect_null(.scaleNotice(camGuided(deep, sources = truth$S)))
    expect_null(.scaleNotice(camGuided(truth$X, mixing = truth$A)))
})

test_that("more people do not fix what variation between them leaves open", {
    error <- function(...) {
        people <- peopleMixtures(...)
        fit <- camGuided(people$X, people$markers)
        mean(.scaleErrors(.model(fit), .fitData(fit)))
    }
    expect_gt(error(nSamples = 200), 0.7 * error(nSamples = 20))
    expect_lt(error(variation = 0), 0.3 * error(variation = 0.2))
})

test_that("factors that the totals fix well have about their standard error", {
    withr::local_seed(1)
    shares <- proportions(matrix(rexp(36), 12), 1)
    closures <- replicate(300, simplify = FALSE, {
        mixing <- shares * rlnorm(36, 0, 0.02)
        factors <- qr.coef(qr(mixing), rep(1, 12))
        model <- list(
            mixing = sweep(mixing, 2, factors, "*"), sampleFactor = rep(1, 12),
            table = list(counted = rep(TRUE, 3))
        )
        closure <- .closure(model, list(totals = rep(1, 12)))
        cbind(log(factors)^2, diag(.scaleCovariance(closure)))
    })
    variances <- colSums(Reduce(`+`, closures))
    expect_equal(sqrt(variances[[2]] / variances[[1]]), 1, tolerance = 0.1)
})

test_that("shares that add up to the totals are called shares of the signal", {
    people <- peopleMixtures(variation = 0)
    fit <- camGuided(people$X, people$markers)
    saysSignal <- function(x) {
        grepl("of the measured\\s+signal", capture_output(print(x)))
    }
    calibrated <- calibrateSources(fit, colMeans(people$cells))
    given <- camGuided(people$X, mixing = people$signal)
    expect_true(saysSignal(fit) && saysSignal(summary(fit)))
    expect_false(saysSignal(calibrated) || saysSignal(summary(calibrated)))
    expect_false(saysSignal(given) || saysSignal(summary(given)))
})

test_that("methylation is sent to a reference, and never to camTissue()", {
    x <- betaMixtures()$X
    for (search in c("cone", "bundles")) {
        fit <- suppressMessages(quickFit(x, k = 3, search = search))
        expect_match(noticeOf(fit), "centDHSbloodDMC.m")
        expect_no_match(noticeOf(fit), "camTissue")
    }
    expect_error(camTissue(x), "centDHSbloodDMC.m")
})
