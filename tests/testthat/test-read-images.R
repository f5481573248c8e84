time <- 0:19
curves <- cbind(
    early = dgamma(time - 3, 2, 1), washout = dgamma(time - 3, 3, 0.4),
    slow = pmax(time - 3, 0) / 100
)
truth <- simulated(mixing = curves, nFeatures = 1200, snr = 35)
series <- array(truth$X + seq_len(1200), c(40, 30, 20))

test_that("curves keep their shape once the baseline is subtracted", {
    for (method in c("refined", "classic")) {
        fit <- suppressMessages(seeded(cam(series, 3, method, baseline = 1:3)))
        expect_gt(mixingAccuracy(curves, mixingMatrix(fit)), 0.98)
    }
    expect_equal(nrow(mixingMatrix(seeded(cam(series, 3, baseline = 1)))), 20)
    expect_error(cam(series, 3, baseline = 21), "some of the 20 frames")
})

test_that("maps come back in the input's shape, with NA outside the mask", {
    mask <- row(series[, , 1]) <= 35
    fit <- seeded(cam(series, 3, mask = mask, baseline = 1:3))
    maps <- sourceImages(fit)
    expect_equal(dim(maps), c(40, 30, 3))
    expect_equal(!is.na(maps[, , 2]), mask)
    expect_equal(maps[, , 2][mask], sourceMatrix(fit)[, 2])
    byIndex <- seeded(cam(series, 3, mask = which(mask), baseline = 1:3))
    expect_equal(sourceImages(byIndex), maps)
    expect_error(cam(series, 3, mask = t(mask)), "40 x 30")
    expect_error(cam(series, 3, mask = mask & FALSE), "no pixel")
    expect_error(cam(truth$X, 3, mask = 1:9), "needs an array")
    expect_error(sourceImages(cam(simulated()$X, 3)), "not made from images")
})

test_that("volumes and NIfTI images are read alike", {
    volume <- array(series, c(20, 20, 3, 20))
    maps <- sourceImages(seeded(cam(volume, 3, baseline = 1:3)))
    expect_equal(dim(maps), c(20, 20, 3, 3))
    skip_if_not_installed("RNifti")
    for (internal in c(FALSE, TRUE)) {
        image <- RNifti::asNifti(volume, internal = internal)
        mask <- RNifti::asNifti(array(1L, c(20, 20, 3)), internal = internal)
        fit <- seeded(cam(image, 3, mask = mask, baseline = 1:3))
        expect_equal(sourceImages(fit)[, , , ], maps)
    }
})

test_that("the noise of a subtracted baseline does not unsettle the corners", {
    withr::local_seed(1)
    maps <- matrix(0, 6000, 3)
    maps[cbind(1:4500, 1:3)] <- runif(4500)^4
    unit <- sweep(curves, 2, apply(curves, 2, max), "/")
    scan <- 1 + maps %*% t(unit) + rnorm(6000 * 20, sd = 0.01)
    fit <- cam(array(scan, c(60, 100, 20)), 2:4, baseline = 1:3)
    expect_equal(nSources(fit), 3)
    expect_gt(mixingAccuracy(curves, mixingMatrix(fit)), 0.99)
})

test_that("NIfTI maps are written back in their place", {
    skip_if_not_installed("RNifti")
    image <- RNifti::asNifti(array(smallCounts(10, 1200)$X, c(20, 20, 3, 10)))
    RNifti::pixdim(image) <- c(2, 3, 4, 7)
    RNifti::pixunits(image) <- c("mm", "s")
    placing <- rbind(cbind(diag(c(-2, 3, 4)), c(10, -20, 5)), c(0, 0, 0, 1))
    RNifti::qform(image) <- RNifti::sform(image) <- structure(placing, code = 2)
    fit <- seeded(cam(image, 3, mask = 2:1200))
    maps <- sourceImages(unserialize(serialize(fit, NULL)))
    file <- withr::local_tempfile(fileext = ".nii.gz")
    RNifti::writeNifti(maps, file)
    back <- RNifti::readNifti(file)
    expect_equal(RNifti::pixdim(back), c(2, 3, 4, 1))
    expect_equal(RNifti::xform(back)[, ], placing)
    expect_equal(RNifti::xform(back, FALSE)[, ], placing)
    expect_equal(matrix(back, ncol = 3)[-1, ], unname(sourceMatrix(fit)))

    volume <- RNifti::asNifti(image[, , , 9], image)
    expect_error(cam(volume), "single volume of 20 x 20 x 3")
    expect_equal(nrow(suppressMessages(predict(fit, volume))), 1)
    mask <- RNifti::asNifti(array(1L, dim(volume)), volume)
    RNifti::orientation(mask) <- "RAS"
    expect_error(cam(image, mask = mask), "stored as RAS")
})
