truth <- smallCounts()
data <- .readMixtures(truth$X)
read <- function(x, data) {
    suppressMessages(.readReference(x, "sources", data))$profiles
}

test_that("a reference is read as data are", {
    colnames(truth$S) <- types <- c("T", "B", "NK")
    expected <- `rownames<-`(truth$S, NULL)
    expect_equal(read(t(truth$S), data), expected)
    expect_equal(read(data.frame(type = types, t(truth$S)), data), expected)
    expect_equal(read(cbind(truth$S, p.value = 1:600 / 601), data), expected)
})

test_that("a logarithm on either side shows next to the other", {
    markers <- truth$S[1:54, ]
    expect_silent(read(markers / max(markers) * 20, data))
    expect_warning(read(log2(markers + 1), data), "2\\^sources")
    one <- .readMixtures(log1p(truth$X[1:54, 1]), minSamples = 1)
    expect_warning(read(markers, one), "`x` looks log")
})

test_that("of tximport's assays, the one like the reference is used", {
    length <- seeded(rlnorm(600))
    imported <- list(abundance = truth$X, counts = truth$X * length)
    expect_message(assay <- .assayLike(imported, truth$S), "gene length")
    expect_equal(assay, "abundance")
    expect_equal(.assayLike(imported, truth$S * length), 1)
})
