truth <- simulated(nFeatures = 1000)
noticeFor <- function(x, sources = truth$S) {
    paste(capture_messages(camGuided(x, sources = sources)), collapse = " ")
}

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

test_that("a source that the profiles lack is measured and named", {
    expect_message(
        fit <- camGuided(truth$X, sources = truth$S[, 1:2]), "lack a source"
    )
    expect_lt(rmse(sampleTable(fit)$unexplained, truth$A[, 3]), 0.06)
    among <- proportions(truth$A[, 1:2], 1)
    expect_lt(rmse(mixingProportions(fit), among), 0.06)
    expect_match(noticeOf(fit), "unexplained")
})

test_that("other faults are not blamed on a missing source", {
    scattered <- noticeFor(truth$X * seeded(rlnorm(1000)))
    flattened <- noticeFor(truth$X, log1p(truth$S / mean(truth$S))) |>
        suppressWarnings()
    shallow <- noticeFor(shallowCounts(truth$X, 300))
    expect_match(scattered, "poor fit")
    expect_match(shallow, "few counts")
    expect_no_match(shallow, "poor fit")
    expect_no_match(c(scattered, flattened, shallow), "lack")
})

test_that("what the profiles leave is fitted as one more source", {
    expect_message(
        one <- camGuided(truth$X, sources = truth$S[, 1, drop = FALSE]), "Other"
    )
    expect_lt(rmse(mixingProportions(one)[, 1], truth$A[, 1]), 0.03)
    again <- suppressMessages(predict(one, truth$X))
    expect_equal(again, mixingProportions(one))
    two <- suppressMessages(camGuided(truth$X, sources = truth$S[, 1:2], k = 3))
    expect_lt(rmse(mixingProportions(two), truth$A), 0.05)
})

test_that("a source that no feature marks is named", {
    panel <- setdiff(1:90, 31:60)
    lacking <- colnames(truth$S)[[2]]
    expect_warning(noticeFor(truth$X[panel, ], truth$S + 1), lacking)
    expect_error(suppressWarnings(noticeFor(truth$X[panel, ])), lacking)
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
