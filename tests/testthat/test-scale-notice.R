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
