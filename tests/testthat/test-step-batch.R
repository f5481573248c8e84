truth <- simulated(nSamples = 16)
run <- rep(c("first", "second"), 8)

# Each batch multiplies every feature by a factor of its own.
inBatches <- function(x, labels) {
    factors <- seeded(logNormal(nrow(x), length(unique(labels)), 0.4), 3)
    x * factors[, factor(labels)]
}
x <- inBatches(truth$X, run)
fit <- quickFit(x, 3, batch = run)

test_that("batches that ruin a fit are taken out", {
    expect_gt(shareError(quickFit(x, 3), truth$A), 0.1)
    expect_lt(shareError(fit, truth$A), 0.045)
    expect_equal(nSources(expect_silent(quickFit(x, batch = run))), 3)
    three <- rep(1:3, length.out = 16)
    found <- quickFit(inBatches(truth$X, three), 3, batch = three)
    expect_lt(shareError(found, truth$A), 0.045)
})

test_that("labels come by position, by sample name or from a column", {
    expected <- mixingMatrix(fit)
    se <- SummarizedExperiment::SummarizedExperiment(x,
        colData = data.frame(run)
    )
    byColumn <- quickFit(se, 3, batch = "run")
    expect_equal(mixingMatrix(byColumn), expected)
    expect_equal(
        suppressMessages(predict(byColumn, se)),
        suppressMessages(predict(fit, x, batch = run))
    )
    named <- stats::setNames(run, colnames(x))[order(run)]
    expect_equal(mixingMatrix(quickFit(x, 3, batch = named)), expected)
    unused <- factor(run, c("none", "first", "second"))
    expect_equal(mixingMatrix(quickFit(x, 3, batch = unused)), expected)
})

test_that("a single batch changes nothing", {
    expect_identical(quickFit(x, 3, batch = rep("all", 16)), quickFit(x, 3))
})

test_that("batches may differ in composition, and that difference is kept", {
    rich <- truth$A[, 1] > median(truth$A[, 1])
    expect_silent(found <- quickFit(inBatches(truth$X, rich), 3, batch = rich))
    gap <- function(shares) mean(shares[rich, 1]) - mean(shares[!rich, 1])
    shares <- aligned(mixingProportions(found), truth$A)
    expect_lt(abs(gap(shares) / gap(truth$A) - 1), 0.3)
    expect_lt(rmse(shares, truth$A), 0.05)
})

test_that("batches that cannot be told from composition are owned up to", {
    designs <- rbind(c(0.8, 0.1, 0.1), c(0.1, 0.3, 0.6))[factor(run), ]
    expectDoubt <- function(spread, cause) {
        mixing <- proportions(designs * seeded(logNormal(16, 3, spread)), 1)
        x <- inBatches(simulated(mixing = mixing)$X, run)
        expect_warning(found <- quickFit(x, 2, batch = run), cause,
            class = "conemix_batch_warning"
        )
        expect_output(show(found), "Caution: Batch and composition")
    }
    expectDoubt(0, "hardly differ in composition")
    expectDoubt(0.15, "correction is a guess")
})

test_that("unusable labels are refused", {
    refused <- function(batch, cause, data = x) {
        expect_error(cam(data, 3, batch = batch), cause,
            class = "conemix_error"
        )
    }
    refused(replace(run, 1, "alone"), "batch of one sample.*alone")
    refused(replace(run, 2, NA), paste("missing.*", colnames(x)[[2]]))
    refused(run[-1], "batch")
    refused("plate", "batch")
    refused(run, "negative", x - mean(x))
})

test_that("guided fits take batches out too", {
    markers <- lapply(list(a = 1:30, b = 61:90, c = 121:150), function(rows) {
        rownames(x)[rows]
    })
    for (known in list(list(markers = markers), list(sources = truth$S))) {
        guided <- function(...) do.call(camGuided, c(list(x, ...), known))
        misfit <- function(fit) median(abs(residuals(fit)) / rowMeans(x))
        corrected <- guided(batch = run)
        expect_lt(shareError(corrected, truth$A), 0.045)
        expect_lt(misfit(corrected), 0.8 * misfit(guided()))
    }
})

test_that("a cohort's batches make no source", {
    people <- cohort()
    plate <- rep(1:2, 12)
    x <- inBatches(people$X, plate)
    followed <- function(fit) max(abs(cor(relativeAbundance(fit), plate)))
    found <- quickFit(x, batch = plate)
    expect_gt(followed(quickFit(x)), 0.9)
    expect_lt(followed(found), 0.6)
    expect_gt(worstTracking(found, people$A), 0.95)
})

test_that("data on disk and sparse data are corrected alike", {
    expectSame <- function(data) {
        found <- quickFit(data, 3, batch = run)
        expect_equal(mixingMatrix(found), mixingMatrix(fit))
        expect_equal(residuals(found), residuals(fit))
    }
    expectSame(Matrix::Matrix(x, sparse = TRUE))
    skip_if_not_installed("HDF5Array")
    expectSame(asHdf5(x))
})

test_that("corrected beta values stay within their bound", {
    betas <- pmin(inBatches(truth$X / (truth$X + median(truth$X)), run), 1)
    rownames(betas) <- sprintf("cg%08d", seq_len(nrow(betas)))
    corrected <- function(x) {
        data <- suppressWarnings(
            .removeBatch(readQuietly(x), run, NULL),
            classes = "conemix_batch_warning"
        )
        range(data$values)
    }
    expect_equal(corrected(betas)[[2]], 1)
    skip_if_not_installed("HDF5Array")
    expect_equal(corrected(asHdf5(betas)), corrected(betas))
})

test_that("an empty sample has no say in its batch", {
    sharesFor <- function(x, batch) {
        mixingProportions(suppressMessages(
            camGuided(x, sources = truth$S, batch = batch)
        ))
    }
    shares <- sharesFor(cbind(x, lost = 0), c(run, "first"))
    expect_equal(shares[1:16, ], sharesFor(x, run))
    expect_true(all(is.na(shares["lost", ])))
})

test_that("new samples have their batches taken out, or a warning", {
    predicted <- function(...) suppressMessages(predict(fit, ...))
    shares <- predicted(x, batch = run)
    expect_lt(rmse(shares, mixingProportions(fit)), 0.02)
    two <- predicted(x[2000:1, c(2, 4)], batch = "second")
    expect_equal(two, shares[c(2, 4), ])
    expect_warning(plain <- predicted(x), class = "conemix_batch_warning")
    expect_gt(rmse(plain, shares), 0.002)
    expect_warning(
        some <- predicted(x, batch = replace(run, 3, "third")),
        "sample3.*knows first, second"
    )
    expect_equal(some[-3, ], shares[-3, ])
})
