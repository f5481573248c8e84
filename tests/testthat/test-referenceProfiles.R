truth <- simulated(nFeatures = 600)
sources <- proportions(truth$S, 2)
labels <- rep(c("a", "b", "c"), each = 40)
donors <- rep(1:4, 30)
means <- sweep(sources, 2, c(2000, 4000, 8000), "*")[, rep(1:3, each = 40)]
cells <- seeded(matrix(as.double(rpois(length(means), means)), 600))
rownames(cells) <- rownames(sources)
reference <- referenceProfiles(cells, labels, donors)
assayOf <- SummarizedExperiment::assay

test_that("profiles, spread and signal per cell are those of the donors", {
    byDonor <- proportions(t(rowsum(t(cells[, 1:40]), donors[1:40])), 2) * 1e6
    expect_equal(assayOf(reference)[, "a"], rowMeans(byDonor), tolerance = 0.01)
    expect_equal(
        assayOf(reference, "spread")[1:18, "a"],
        (apply(byDonor, 1, sd) / rowMeans(byDonor))[1:18],
        tolerance = 0.01
    )
    expect_equal(reference$content, c(2000, 4000, 8000), tolerance = 0.01)
    expect_equal(reference$nCells, rep(40, 3))
    expect_equal(reference$nDonors, rep(4, 3))
    expect_true(all(is.na(assayOf(referenceProfiles(cells, labels), "spread"))))
})

test_that("a reference gives shares of cells, and names sources", {
    x <- tcrossprod(means[, c(1, 41, 81)], truth$A)
    fit <- camGuided(x, sources = reference)
    shares <- mixingProportions(fit, content = reference$content)
    expect_lt(rmse(shares, truth$A), 0.01)
    known <- camGuided(truth$X, mixing = truth$A)
    expect_equal(identifySources(known, reference)$name, c("a", "b", "c"))
})

test_that("features in which donors differ count less", {
    fickle <- 1:12
    cells[fickle, ] <- cells[fickle, ] * rep(c(0.1, 0.2, 0.7, 3), each = 12)
    reference <- referenceProfiles(cells, labels, donors)
    x <- tcrossprod(sources, truth$A)
    x[fickle, ] <- 2 * x[fickle, ]
    error <- function(sources) {
        shareError(suppressMessages(camGuided(x, sources = sources)), truth$A)
    }
    expect_lt(error(reference), error(assayOf(reference)) / 2)
    # A row that is set aside must not shift the weights of the others.
    padded <- reference[c(600, 1:600), ]
    rownames(padded)[1] <- "__no_feature"
    expect_equal(error(padded), error(reference), tolerance = 1e-3)
})

test_that("every container gives the same reference", {
    sparse <- methods::as(cells, "CsparseMatrix")
    expect_equal(referenceProfiles(sparse, labels, donors), reference)
    skip_if_not_installed("SingleCellExperiment")
    sce <- SingleCellExperiment::SingleCellExperiment(
        list(logcounts = log1p(sparse), counts = sparse),
        colData = data.frame(type = labels, person = donors)
    )
    expect_equal(referenceProfiles(sce, "type", "person"), reference)
    expect_error(referenceProfiles(sce, "kind"), "columns are type")
    skip_if_not_installed("HDF5Array")
    withr::local_options(DelayedArray.auto.block.size = 2e5)
    onDisk <- HDF5Array::writeHDF5Array(
        cells, withr::local_tempfile(), "x",
        chunkdim = c(200, 50), with.dimnames = TRUE
    )
    expect_equal(referenceProfiles(onDisk, labels, donors), reference)
    delayed <- DelayedArray::DelayedArray(sparse)
    expect_equal(referenceProfiles(delayed, labels, donors), reference)
})

test_that("doubtful labels are named", {
    expect_message(
        some <- referenceProfiles(cells, replace(labels, 1:2, c(NA, ""))),
        "2 of 120 cells"
    )
    expect_equal(some, referenceProfiles(cells[, -(1:2)], labels[-(1:2)]))
    expect_warning(
        referenceProfiles(cells, replace(labels, 1:2, "rare")), "rare has 2"
    )
    expect_silent(referenceProfiles(cells[, c(1, 41, 81)], c("a", "b", "c")))
})

test_that("unusable cells and labels are refused", {
    expect_error(referenceProfiles(cells, labels[-1]), "120 values")
    expect_error(referenceProfiles(t(cells), labels), "transposed")
    expect_error(referenceProfiles(cells, rep("a", 120)), "two labels")
    expect_error(referenceProfiles(cells, 1:120), "label of its own")
    expect_error(referenceProfiles(cells - 1, labels), "negative")
    expect_error(referenceProfiles(replace(cells, 1, Inf), labels), "infinite")
    cells[, labels == "b"] <- 0
    expect_error(referenceProfiles(cells, labels), "all zero")
})

test_that("log-normalised cells are pointed out, and scaled counts are not", {
    scaled <- proportions(cells, 2)
    for (logs in list(log1p(1e4 * scaled), round(log2(1e6 * scaled + 1), 2))) {
        expect_warning(referenceProfiles(logs, labels), "log-.*raw counts")
    }
    expect_silent(referenceProfiles(20 * scaled / max(scaled), labels))
})

test_that("a reference keeps the other IDs of its cells' features", {
    se <- SummarizedExperiment::SummarizedExperiment(
        `rownames<-`(cells, paste0("id", 1:600)),
        rowData = data.frame(symbol = rownames(cells))
    )
    expect_equal(
        SummarizedExperiment::rowData(referenceProfiles(se, labels))$symbol,
        rownames(cells)
    )
})

test_that("a missing value counts as the mean of the other cells", {
    gaps <- replace(cells, 1, NA)
    filled <- replace(cells, 1, mean(cells[1, 2:40]))
    right <- assayOf(referenceProfiles(filled, labels))
    sparse <- Matrix::Matrix(gaps, sparse = TRUE)
    for (form in list(gaps, sparse, DelayedArray::DelayedArray(gaps))) {
        expect_equal(assayOf(referenceProfiles(form, labels)), right)
    }
    gaps[2, labels == "b"] <- NA
    expect_equal(which(is.na(assayOf(referenceProfiles(gaps, labels)))), 602)
})

test_that("donors from a study that lacks some genes do not dilute them", {
    large <- simulated(nFeatures = 2000)$S + 1
    sorted <- seeded(large[, rep(1:3, each = 4)] * rlnorm(24000, sdlog = 0.05))
    types <- rep(colnames(large), each = 4)
    sorted[seq(1, 2000, by = 3), 1:2] <- 0
    expect_message(
        merged <- referenceProfiles(sorted, types, rep(1:4, 3)), "2 donors"
    )
    ratios <- assayOf(merged) / (1e6 * proportions(large, 2))
    expect_lt(max(abs(log(ratios))), 0.2)
})

test_that("sorted beta values are averaged and not scaled", {
    profiles <- betaMixtures()$S
    sorted <- cbind(0.9 * profiles, 0.1 + 0.9 * profiles)
    types <- rep(colnames(profiles), 2)
    right <- 0.05 + 0.9 * profiles
    expect_equal(assayOf(referenceProfiles(sorted, types)), right)
    byDonor <- referenceProfiles(sorted, types, rep(1:2, each = 3))
    expect_equal(assayOf(byDonor), right)
    mValues <- log2(sorted / (1 - sorted))
    expect_message(fromM <- referenceProfiles(mValues, types), "M-values")
    expect_equal(assayOf(fromM), right)
    expect_equal(fromM$content, rep(1, 3))
})
