truth <- simulated(nFeatures = 1000)

test_that("known profiles are kept, the rest estimated, and nothing is said", {
    expect_silent(fit <- camGuided(truth$X, sources = truth$S))
    expect_equal(sampleTable(fit)$suspect, rep(NA_character_, 12))
    expect_message(fit <- camGuided(truth$X, sources = truth$S[450:1, ]), "45%")
    expect_lt(rmse(mixingMatrix(fit), truth$A), 0.015)
    expect_equal(sourceMatrix(fit)[1:450, ], truth$S[1:450, ])
    expect_gt(sourceAccuracy(sourceMatrix(fit), truth$S, 1:3), 0.98)
    one <- camGuided(truth$X[, 4], sources = truth$S)
    expect_lt(rmse(mixingProportions(one), truth$A[4, ]), 0.015)
})

test_that("samples without signal get no shares and change no others", {
    x <- truth$X
    x[, 3] <- 0
    x[1:150, 2] <- 0
    sources <- truth$S[1:150, ]
    said <- capture_messages(fit <- camGuided(x, sources = sources))
    expect_match(said, "None of the known sources", all = FALSE)
    others <- suppressMessages(camGuided(x[, -(2:3)], sources = sources))
    expect_equal(mixingProportions(fit)[-(2:3), ], mixingProportions(others))
    expect_equal(sampleTable(fit)$suspect[1:3], c(NA, "empty", "empty"))
    intervals <- proportionIntervals(calibrateSources(fit, colMeans(truth$A)))
    expect_equal(is.na(intervals$lower), rep(1:12 %in% 2:3, 3))
})

test_that("cells in place of profiles are sent to referenceProfiles()", {
    cells <- truth$S[, rep(1:3, 20)]
    expect_error(camGuided(truth$X, sources = cells[, 1:6]), "referenceProf")
    colnames(cells) <- NULL
    expect_error(camGuided(truth$X, sources = cells), "referenceProfiles")
})

test_that("missing values in the profiles cost only their features", {
    gaps <- replace(truth$S, c(5, 1100, 2500), NA)
    expect_message(fit <- camGuided(truth$X, sources = gaps), "3 of 1000")
    without <- quietGuided(truth$X, sources = truth$S[-c(5, 100, 500), ])
    expect_equal(mixingMatrix(fit), mixingMatrix(without))
    gaps[, 2] <- NA
    expect_error(camGuided(truth$X, sources = gaps), "column 2")
})

test_that("a reference's types are never called technical", {
    catalogue <- cellMarkers()
    artefact <- catalogue$source[catalogue$kind == "technical"]
    artefact <- names(which.max(table(artefact)))
    sets <- list(rownames(truth$X)[1:30])
    x <- withSymbols(truth$X, sets, artefact)
    fit <- quietGuided(x, sources = withSymbols(truth$S, sets, artefact))
    expect_equal(sourceTable(fit)$kind, rep(NA_character_, 3))
    unnamed <- quietGuided(x, mixing = truth$A)
    expect_equal(sourceTable(unnamed)$kind[[1]], "technical")
})
