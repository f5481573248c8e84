truth <- simulated(nFeatures = 1000)
noticeFor <- function(x, sources = truth$S) {
    paste(capture_messages(camGuided(x, sources = sources)), collapse = " ")
}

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

test_that("a source that no feature marks is named", {
    panel <- setdiff(1:90, 31:60)
    lacking <- colnames(truth$S)[[2]]
    expect_warning(noticeFor(truth$X[panel, ], truth$S + 1), lacking)
    expect_error(suppressWarnings(noticeFor(truth$X[panel, ])), lacking)
})
