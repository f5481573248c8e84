x <- smallCounts()$X
quietly <- function(...) suppressMessages(predict(...))

test_that("new data are unlogged as the fit's were, unless plainly linear", {
    fit <- seeded(cam(log2(x + 1), 3, logBase = 2, pseudocount = 1))
    expected <- quietly(fit, x, logBase = NULL)
    expect_match(capture_messages(predict(fit, log2(x + 1)))[1], "Undid a log")
    expect_equal(quietly(fit, log2(x + 1)), expected)
    expect_equal(quietly(fit, x), expected)
    expect_equal(quietly(fit, x / max(x)), expected)
    expect_equal(quietly(fit, log10(x), logBase = 10), expected)
    linear <- seeded(cam(x, 3))
    expect_warning(quietly(linear, log1p(x[, 1])), "log-transformed")
})

test_that("the assay is found by its name", {
    container <- SummarizedExperiment::SummarizedExperiment
    fit <- seeded(cam(container(list(counts = x)), 3))
    expected <- quietly(fit, x)
    both <- container(list(root = sqrt(x), counts = x))
    expect_equal(quietly(fit, both), expected)
    expect_equal(quietly(fit, both, assay = 1), quietly(fit, sqrt(x)))
    expect_equal(quietly(fit, container(list(raw = x))), expected)
    expect_warning(quietly(fit, container(list(a = x, b = x))), "\"counts\"")
    expect_error(cam(both, assay = "tpm"), class = "conemix_argument_error")
})

test_that("images are read in the fit's shape, mask and baseline", {
    series <- array(x, c(20, 30, 8))
    fit <- seeded(cam(series, 3, mask = 1:500))
    expected <- quietly(fit, series)
    expect_equal(quietly(fit, replace(series, 600, Inf)), expected)
    expect_equal(quietly(fit, series[, , 2]), expected[2, , drop = FALSE])
    expect_equal(quietly(fit, unname(x)), expected, tolerance = 1e-4)
    expect_error(quietly(fit, aperm(series, c(2, 1, 3))), "30 x 20.*20 x 30")

    series <- array(cbind(0, x) + 1:600, c(20, 30, 9))
    old <- .readMixtures(series, baseline = 1)
    expect_equal(suppressMessages(.readLike(series, old))$values, old$values)
    expect_warning(.readLike(series[, , 5:9], old), "fewer frames")
})

test_that("an empty new sample gets NA, and the rest go on", {
    fit <- seeded(cam(x, 3))
    shares <- quietly(fit, cbind(x, zero = 0, lost = NA))
    expect_equal(shares[1:8, ], quietly(fit, x))
    expect_true(all(is.na(shares[9:10, ])))
})

test_that("a number need not be typed as an integer", {
    fit <- seeded(cam(x, 3L))
    expect_identical(seeded(cam(x, 3)), fit)
    expect_equal(nrow(proportionIntervals(fit, k = 3, nBoot = 2)), 24)
    expect_identical(nSources(reestimate(fit, k = 3, maxIterations = 1)), 3L)
})

test_that("an EList is in base 2, whatever the fit's base was", {
    skip_if_not_installed("limma")
    fit <- seeded(cam(log(x + 1), 3, logBase = exp(1)))
    new <- methods::new(
        methods::getClass("EList", where = asNamespace("limma")),
        list(E = log2(x + 1))
    )
    expect_equal(quietly(fit, new), quietly(fit, log(x + 1)))
})

test_that("a table's column of NA is an empty sample if it has a heading", {
    fit <- seeded(cam(x, 3))
    shares <- quietly(fit, data.frame(lost = NA, x, note = "", X = NA))
    expect_equal(shares, rbind(lost = NA, quietly(fit, x)))
})

test_that("a sample with reads only in summary rows is just empty", {
    new <- rbind(cbind(x[-1, ], failed = 0), `__no_feature` = 1e5)
    expect_no_warning(shares <- quietly(seeded(cam(x, 3)), new))
    expect_true(all(is.na(shares["failed", ])))
})

truth <- simulated()
x <- truth$X
clean <- sharesOf(x)

test_that("Bioconductor's containers give the matrix's result", {
    se <- SummarizedExperiment::SummarizedExperiment(list(a = x^2, b = x))
    expect_equal(sharesOf(se, assay = "b"), clean)
    ranged <- as(se, "RangedSummarizedExperiment")
    expect_equal(sharesOf(ranged, assay = 2), clean)
    expect_error(cam(se, assay = "c"), "2 assays: \"a\" and \"b\"")
    expect_error(cam(x, assay = "b"), "not a container")
    expect_equal(sharesOf(Biobase::ExpressionSet(x)), clean)
    skip_if_not_installed("edgeR")
    expect_equal(sharesOf(edgeR::DGEList(x)), clean)
    loadNamespace("limma")
    expect_equal(sharesOf(new("EList", list(E = log2(x))), logBase = 2), clean)
})

test_that("integer, sparse and on-disk matrices give the same result", {
    counts <- round(x / 50)
    expected <- seeded(cam(counts, 3))
    expectSame <- function(other) {
        fit <- seeded(cam(other, 3))
        expect_equal(sourceMatrix(fit), sourceMatrix(expected))
        expect_equal(residuals(fit), residuals(expected))
    }
    expectSame(`storage.mode<-`(counts, "integer"))
    sparse <- Matrix::Matrix(counts, sparse = TRUE)
    expectSame(sparse)
    expectSame(as(sparse, "TsparseMatrix"))
    expect_equal(projectOnCone(sparse, truth$A), projectOnCone(counts, truth$A))
    expect_equal(
        sharesOf(log1p(sparse), logBase = exp(1), pseudocount = 1),
        sharesOf(counts)
    )
    skip_if_not_installed("HDF5Array")
    expectSame(HDF5Array::writeHDF5Array(counts, with.dimnames = TRUE))
})

test_that("row names, zero rows and the overall scale do not matter", {
    expect_equal(sharesOf(unname(x)), clean)
    expect_equal(sharesOf(`rownames<-`(x, rep(c("a", NA), 1000))), clean)
    counts <- round(x / 50)
    for (method in c("refined", "classic")) {
        expected <- sharesOf(x, method = method)
        expect_equal(sharesOf(rbind(0, x, 0 * x), method = method), expected)
        for (scale in c(1e-150, 1e150)) {
            expect_equal(sharesOf(x * scale, method = method), expected)
        }
    }
    expect_equal(sharesOf(counts * 1e-150), sharesOf(counts))
    expect_equal(
        markerFeatures(seeded(cam(x * 1e150, 3))),
        markerFeatures(seeded(cam(x, 3)))
    )
})

test_that("logs and transposes are pointed out, with the evidence", {
    expect_warning(cam(log2(x), 3), "log-transformed.*logBase")
    expect_warning(cam(log10(x + 1), 3), class = "conemix_log_warning")
    expect_equal(sharesOf(log2(x + 1), logBase = 2, pseudocount = 1), clean)
    expect_error(cam(x, logBase = 2), "never taken")
    expect_warning(.readMixtures(t(x)), "12 rows .* 2000 columns")
    expect_silent(.readMixtures(x / max(x) * 15))
    expect_silent(seeded(for (i in 1:30) .readMixtures(simulateMixtures()$X)))
})

test_that("missing values are counted, and infinite ones refused", {
    gappy <- replace(x, seeded(sample(length(x), 2400)), NA)
    expect_message(
        fit <- seeded(cam(gappy, 3, verbose = FALSE)),
        "of 2000 features have missing values \\(2400 in all"
    )
    expect_lt(shareError(fit, truth$A), 0.03)
    expect_gt(sourceAccuracy(truth$S, sourceMatrix(fit)), 0.97)
    expect_equal(is.na(residuals(fit)), is.na(gappy))
    expect_error(sectorCluster(gappy), "missing values in .* feature")
    expect_error(cam(replace(x, c(3, 9), -Inf)), "2 rows: feature3, feature9")
})

test_that("empty and duplicated samples are named", {
    expect_error(cam(cbind(x, blank = 0)), "only zeros.*: blank")
    expect_error(cam(cbind(x, lost = NA)), "missing values: lost")
    doubled <- cbind(x, copy = x[, 2])
    expect_warning(shares <- sharesOf(doubled), "copy = sample2")
    expect_equal(shares[13, ], shares[2, ])
    expect_equal(aligned(shares[1:12, ], clean), clean, tolerance = 0.01)
    expect_error(cam(x[, c(1, 1)]), "All the samples are identical")
})

test_that("what is not numbers is refused", {
    for (bad in list(NULL, "file.csv", list(1, 2), x > 1, x[0, ])) {
        expect_error(cam(bad), class = "conemix_input_error")
    }
    expect_error(cam(cbind(rownames(x), x)), "matrix of text")
})

test_that("the annotation of containers is read", {
    loadNamespace("limma")
    genes <- data.frame(Probe = paste0("p", 1:2000), Symbol = rownames(x))
    raw <- new("EListRaw", list(E = `rownames<-`(x, NULL), genes = genes))
    expect_message(data <- .readMixtures(raw), "\"Symbol\"")
    expect_equal(data$values, x)
    group <- factor(rep(c("a", "b"), each = 6))
    se <- SummarizedExperiment::SummarizedExperiment(
        x, colData = S4Vectors::DataFrame(group = S4Vectors::Rle(group))
    )
    expect_equal(.readMixtures(se)$sampleData$group, group)
    expect_error(cam(), class = "conemix_argument_error")
})
