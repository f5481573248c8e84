truth <- simulated(nFeatures = 300)
data <- .readMixtures(truth$X)

test_that("the constructor refuses a model that is not whole", {
    build <- function(table = list(origin = "mixing"), unit = "given", ...) {
        .newModel(data, truth$A, rep(1, 12), table, unit, ...)
    }
    expect_named(build()$table, names(.sourceColumns))
    expect_error(build(unit = "grams"), "unit")
    expect_error(build(list(origin = "mixing", colour = 1)), "names")
    expect_error(build(list(origin = "mixing", counted = 1:2)), "lengths")
    expect_error(build(estimator = list(kind = "markers")), "estimator")
    expect_error(build(notes = "Unnamed."), "notes")
})

test_that("every fit, new or saved, has the same parts and says its unit", {
    saved <- readRDS(test_path("fixtures", "format-3.rds"))$fits
    parts <- names(.model(camGuided(truth$X, mixing = truth$A)))
    kinds <- c("cone", "bundles", "markers", "sources", "typical", "tissue")
    models <- lapply(saved[kinds], .model)
    for (model in models) expect_named(model, parts)
    expect_equal(
        unname(vapply(models, function(model) {
            paste(model$unit, model$estimator$kind)
        }, "")),
        c(
            "signal profiles", "relative markers", "signal markers",
            "given reference", "given markers", "cells tissue"
        )
    )
})

test_that("a fit of one sample has a table of no edges", {
    alone <- camGuided(truth$X[, 1, drop = FALSE], sources = truth$S)
    expect_equal(dim(coneEdges(alone)$ray), c(0, 1))
})
