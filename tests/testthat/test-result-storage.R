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
        .sourcesOf(.fitData(fit), model, .fitControl(fit)),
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
