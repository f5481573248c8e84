test_that("re-estimation improves a rough start", {
    truth <- simulated(nFeatures = 1000)
    markers <- list(a = "feature1", b = "feature31", c = "feature61")
    rough <- camGuided(truth$X, markers)
    polished <- reestimate(rough)
    expect_lt(shareError(polished, truth$A), shareError(rough, truth$A))
    expect_lt(sum(residuals(polished)^2), sum(residuals(rough)^2))
    expect_equal(sourceNames(polished), names(markers))
    expect_output(show(polished), "re-estimated")
})

test_that("shares of cells are not polished away", {
    fit <- camTissue(simulatedTissue(wholeBlood)$X)
    expect_error(reestimate(fit), "shares of cells")
})

test_that("a calibration is fitted again to the polished amounts", {
    people <- peopleMixtures()
    typical <- colMeans(people$cells)
    rough <- camGuided(people$X, lapply(people$markers, head, 2))
    polished <- reestimate(calibrateSources(rough, typical))
    expect_equal(colMeans(mixingProportions(polished)), typical)
    expect_equal(mixingMatrix(polished), mixingMatrix(reestimate(rough)))
    expect_output(show(polished), "Calibrated to a typical")
})
