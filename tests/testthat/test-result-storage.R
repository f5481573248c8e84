x <- smallCounts(nSamples = 12)$X

test_that("a fit takes at most twice the room of its data", {
    counts <- smallCounts(nFeatures = 4000)$X
    storage.mode(counts) <- "integer"
    for (data in list(counts, unname(counts), as.data.frame(counts))) {
        fit <- seeded(cam(data, control = quickly()))
        expect_lt(object.size(fit), 2 * object.size(data))
        expect_lt(
            length(serialize(fit, NULL)), 2 * length(serialize(data, NULL))
        )
    }
})

test_that("profiles that are not stored come back the same", {
    fit <- seeded(cam(x, 2:4, control = quickly()))
    expect_null(.model(fit, 2, sources = FALSE)$sources)
    model <- .model(fit)
    expect_identical(
        .sourcesOf(list(model), .fitData(fit), .fitControl(fit))[[1]],
        unname(model$sources)
    )
    sourceNames(fit, 2) <- c("a", "b")
    expect_equal(dimnames(sourceMatrix(fit, 2)), list(rownames(x), c("a", "b")))
})

test_that("what the models share is stored once", {
    fit <- seeded(cam(x, 2:4, "classic", control = quickly()))
    expect_null(fit@models[["4"]]$sectors$rays)
    expect_equal(coneEdges(fit, 4)$ray, coneEdges(fit, 2)$ray)
    expect_equal(sum(!is.na(coneEdges(fit, 4)$source)), 4)
    expect_equal(rownames(mixingMatrix(fit, 4)), colnames(x))
})

skip_if_not_installed("HDF5Array")
onDisk <- function(x, file, name = "x") {
    HDF5Array::writeHDF5Array(x, file, name, with.dimnames = TRUE)
}
inMemory <- seeded(cam(x, 2:3, control = quickly()))

test_that("without its file, a fit gives all that needs no data", {
    file <- withr::local_tempfile(fileext = ".h5")
    fit <- seeded(cam(onDisk(x, file), 2:3, control = quickly()))
    unlink(file)
    expect_equal(markerFeatures(fit, 2), markerFeatures(inMemory, 2))
    expect_equal(seeded(markerTable(fit)), seeded(markerTable(inMemory)))
    expect_equal(fitted(fit), fitted(inMemory))
    expect_output(print(summary(fit)), "600 features x 12 samples")
    expect_equal(dim(suppressMessages(predict(fit, x))), c(12, nSources(fit)))
    expect_error(residuals(fit), basename(file), class = "conemix_file_error")
    expect_equal(residuals(updateObject(fit, x = x)), residuals(inMemory))
    expect_error(updateObject(fit, x = x + 1), "does not hold the data")
})

test_that("a file is judged by its values", {
    file <- withr::local_tempfile(fileext = ".h5")
    fit <- seeded(cam(onDisk(x, file), 2:3, control = quickly()))
    onDisk(x, file, "another")
    expect_equal(residuals(fit), residuals(inMemory))
    for (other in list(replace(x, 77, x[77] + 1), x[c(2, 1, 3:600), ])) {
        unlink(file)
        onDisk(other, file)
        expect_error(residuals(fit), "has changed")
    }
})

test_that("a fit follows its folder", {
    home <- withr::local_tempdir()
    places <- file.path(home, c("first", "renamed", "far", "far/away"))
    se <- SummarizedExperiment::SummarizedExperiment(list(counts = x))
    se <- HDF5Array::saveHDF5SummarizedExperiment(se, places[1])
    fit <- seeded(cam(se, 2:3, control = quickly()))
    HDF5Array::quickResaveHDF5SummarizedExperiment(addCamResult(se, fit))
    file.rename(places[1], places[2])
    se <- HDF5Array::loadHDF5SummarizedExperiment(places[2])
    expect_equal(residuals(S4Vectors::metadata(se)$cam), residuals(inMemory))

    dir.create(places[3])
    file.rename(places[2], places[4])
    expect_error(residuals(fit), "is missing")
    se <- HDF5Array::loadHDF5SummarizedExperiment(places[4])
    for (data in list(se, file.path(places[4], "assays.h5"))) {
        found <- updateObject(fit, x = data)
        expect_equal(residuals(found), residuals(inMemory))
    }
})
