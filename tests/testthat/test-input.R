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
