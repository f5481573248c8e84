truth <- simulated()
quietFit <- function(x, sources) {
    suppressMessages(camGuided(x, sources = sources))
}

test_that("matching profiles leave nothing unexplained, and say nothing", {
    expect_silent(fit <- camGuided(truth$X, sources = truth$S))
    samples <- sampleTable(fit)
    expect_equal(samples$sample, colnames(truth$X))
    expect_lt(max(samples$unexplained), 0.05)
    expect_gt(min(samples$correlation), 0.98)
    expect_equal(samples$suspect, rep(NA_character_, 12))
})

test_that("a source that the profiles lack is measured and named", {
    expect_message(
        fit <- camGuided(truth$X, sources = truth$S[, 1:2]), "lack a source"
    )
    expect_lt(rmse(sampleTable(fit)$unexplained, truth$A[, 3]), 0.05)
    among <- proportions(truth$A[, 1:2], 1)
    expect_lt(rmse(mixingProportions(fit), among), 0.04)
    expect_match(noticeOf(fit), "unexplained")
})

test_that("features that take most of the reads do not move the shares", {
    sources <- rbind(truth$S, HBA = c(50, 1, 1), HBB = c(200, 2, 2))
    fit <- quietFit(withGlobins(truth$X), sources)
    expect_lt(rmse(mixingProportions(fit), truth$A), 0.01)
})

test_that("another platform's factors and background are withstood", {
    x <- truth$X * seeded(rlnorm(2000), seed = 2) + 20
    expect_message(fit <- camGuided(x, sources = truth$S), "another platform")
    expect_false(anyNA(sampleTable(fit)$suspect))
    errors <- seeded(seed = 2, replicate(5, {
        shareError(quietFit(truth$X * rlnorm(2000) + 20, truth$S), truth$A)
    }))
    expect_lt(median(errors), 0.06)
})

test_that("an empty sample gets no shares and changes no others", {
    x <- truth$X
    x[, 3] <- 0
    data <- suppressMessages(.readMixtures(x, emptyOk = TRUE))
    control <- .resolveControl(camControl(), "known sources", data, 3L)
    control$prior <- .knownSources(truth$S, data)
    fit <- .fitGuided(data, 3L, control, .checkCompute(1))
    expect_true(all(is.na(mixingProportions(fit)[3, ])))
    expect_equal(
        mixingProportions(fit)[-3, ],
        mixingProportions(quietFit(x[, -3], truth$S))
    )
    expect_equal(sampleTable(fit)$suspect[2:3], c(NA, "empty"))
    intervals <- proportionIntervals(calibrateSources(fit, colMeans(truth$A)))
    expect_equal(is.na(intervals$lower), intervals$sample == "sample3")
})

test_that("cells in place of profiles are sent to referenceProfiles()", {
    cells <- truth$S[, rep(1:3, 20)]
    expect_error(camGuided(truth$X, sources = cells[, 1:6]), "referenceProf")
    colnames(cells) <- NULL
    expect_error(camGuided(truth$X, sources = cells), "referenceProfiles")
})

test_that("a sample without any of the reference's features gets NA", {
    truth <- simulated()
    x <- truth$X
    x[1:500, 2] <- 0
    said <- capture_messages(fit <- camGuided(x, sources = truth$S[1:500, ]))
    expect_match(said, "None of the known sources", all = FALSE)
    shares <- mixingProportions(fit)
    expect_true(all(is.na(shares[2, ])))
    expect_lt(rmse(shares[-2, ], truth$A[-2, ]), 0.03)
    intervals <- proportionIntervals(fit, nBoot = 20)
    expect_equal(is.na(intervals$upper), is.na(intervals$proportion))
    expect_equal(sum(!is.na(sampleTable(fit)$unexplained)), ncol(x) - 1)
})
