blood <- simulatedTissue(wholeBlood)
fit <- camTissue(blood$X)
infiltrate <- c(T = 6, Macrophage = 6, Fibroblast = 8, Endothelial = 4)

test_that("blood is recognised, and its cells are named and counted", {
    expect_silent(camTissue(blood$X))
    expect_identical(sourceNames(fit), names(wholeBlood))
    expect_lt(rmse(mixingProportions(fit), blood$A), 0.015)
    expect_output(show(fit), "Tissue: blood, as the markers")
    expect_identical(unique(sourceTable(fit)$lineage), "immune")
})

test_that("the result is whole", {
    expect_gt(cor(c(fitted(fit)), c(blood$X)), 0.98)
    expect_identical(coneEdges(fit)$source, names(wholeBlood))
    expect_equal(
        suppressMessages(predict(fit, blood$X[, 3:5])),
        mixingProportions(fit)[3:5, ]
    )
    bounds <- seeded(proportionIntervals(fit))
    expect_true(all(blood$A > bounds$lower & blood$A < bounds$upper))
    even <- stats::setNames(rep(0.2, 5), names(wholeBlood))
    calibrated <- calibrateSources(fit, typical = even)
    expect_equal(colMeans(mixingProportions(calibrated)), even)
})

test_that("markers that stray are dropped, and features of the edge added", {
    x <- blood$X
    x["CD19", ] <- seeded(stats::rlnorm(16, log(1e5), 1.5))
    strayed <- camTissue(x)
    members <- markerFeatures(strayed, n = sourceTable(strayed)$size[[2]])$B
    expect_false("CD19" %in% members)
    expect_true(all(paste0("FILLER", 11:20) %in% members))
    expect_lt(rmse(mixingProportions(strayed), blood$A), 0.015)
})

test_that("other genes, depth and a background leave the shares alone", {
    globins <- blood$X
    globins["HBB", ] <- seeded(stats::runif(16, 1e6, 1e7))
    globins <- sweep(globins, 2, seq(1, 9, length.out = 16), "*")
    expect_equal(
        mixingProportions(camTissue(globins)), mixingProportions(fit),
        tolerance = 1e-3
    )
    array <- camTissue(blood$X + 30)
    expect_identical(sourceNames(array), names(wholeBlood))
    expect_lt(rmse(mixingProportions(array), blood$A), 0.025)
    expect_output(show(array), "should be silent")
})

test_that("the usual composition gives way to strong evidence", {
    x <- simulatedTissue(c(T = 15, B = 70, Monocyte = 15))
    shares <- mixingProportions(camTissue(x$X))
    expect_identical(colnames(shares), colnames(x$A))
    expect_gt(mean(shares[, "B"]), 0.6)
    brighter <- blood$X
    own <- .markersOf("Monocyte")
    brighter[own, ] <- 1.6 * brighter[own, ]
    ratio <- colMeans(mixingProportions(camTissue(brighter)) / blood$A)
    expect_lt(ratio[["Monocyte"]], 1.4)
})

test_that("one sample works, and an empty one gets NA", {
    alone <- mixingProportions(camTissue(blood$X[, 1, drop = FALSE]))
    expect_lt(max(abs(alone - blood$A[1, ])), 0.06)
    expect_message(empty <- camTissue(cbind(blood$X, none = 0)), "none")
    expect_true(all(is.na(mixingProportions(empty)["none", ])))
    expect_equal(mixingProportions(empty)[1:16, ], mixingProportions(fit))
})

test_that("the rest is Tumour if cells divide, and Other if they do not", {
    solid <- simulatedTissue(c(infiltrate, `Cell division` = 76), "tumour")
    tumour <- camTissue(solid$X)
    expect_identical(sourceNames(tumour), c(names(infiltrate), "Tumour"))
    expect_gt(cor(mixingProportions(tumour)[, "Tumour"], solid$A[, 5]), 0.9)
    resting <- simulatedTissue(c(infiltrate, unlisted = 76), "tumour")
    expect_identical(
        sourceNames(camTissue(resting$X)), c(names(infiltrate), "Other")
    )
    stroma <- simulatedTissue(infiltrate, "organ")
    expect_identical(sourceNames(camTissue(stroma$X)), names(infiltrate))
})

test_that("an organ's types are scaled to add up, and owned up to", {
    usual <- c(Endothelial = 20, Astrocyte = 40, Oligodendrocyte = 40)
    brain <- simulatedTissue(usual, "organ")
    bright <- .markersOf("Oligodendrocyte")
    brain$X[bright, ] <- 8 * brain$X[bright, ]
    organ <- camTissue(brain$X)
    expect_lt(rmse(mixingProportions(organ), brain$A), 0.12)
    expect_output(show(organ), "Tissue: brain.*No signal per cell")
    width <- function(fit) {
        with(seeded(proportionIntervals(fit)), mean(upper - lower))
    }
    expect_gt(width(organ), 2 * width(fit))
})

test_that("a programme stays in reach and takes no share", {
    x <- blood$X
    own <- .markersOf("Interferon")
    response <- seeded(stats::rlnorm(16))
    x[own, ] <- 1e4 * outer(seq_along(own), response) * x[own, ]
    responding <- camTissue(x)
    expect_equal(
        mixingProportions(responding), mixingProportions(fit),
        tolerance = 1e-3
    )
    said <- paste(utils::capture.output(responding), collapse = " ")
    k <- as.integer(sub(".*Interferon.*k\\s+=\\s+([0-9]+).*", "\\1", said))
    abundance <- relativeAbundance(responding, k)[, "Interferon"]
    expect_gt(cor(abundance, response), 0.95)
    shares <- mixingProportions(responding, k)
    expect_equal(shares[, 1:5], mixingProportions(responding))
    expect_equal(suppressMessages(predict(responding, x, k = k)), shares)
})

test_that("what cannot be known is refused or named", {
    unnamed <- `rownames<-`(blood$X, paste0("f", seq_len(nrow(blood$X))))
    expect_error(camTissue(unnamed), "symbols", class = "conemix_input_error")
    expect_error(
        camTissue(blood$X, "brain"), "blood",
        class = "conemix_tissue_error"
    )
    expect_warning(camTissue(blood$X, "tumour"), "look like blood")
    expect_error(
        suppressWarnings(camTissue(log(blood$X) - 20)), "not above zero"
    )
    panel <- camTissue(blood$X[!rownames(blood$X) %in% .markersOf("NK"), ])
    expect_output(show(panel), "too few markers to look for NK")
})

test_that("real blood and tumours agree with their measurements", {
    study <- realData("gse127813_blood")
    shares <- mixingProportions(camTissue(study$X))[, colnames(study$A)]
    expect_lt(rmse(prop.table(shares, 1), study$A), 0.05)
    study <- realData("tcga_acc")
    purity <- mixingProportions(camTissue(study$X))[, "Tumour"]
    expect_lt(rmse(purity, study$A[, "tumour"]), 0.12)
})

test_that("any solid tissue can be asked for as \"other\"", {
    solid <- simulatedTissue(c(infiltrate, unlisted = 76), "tumour")
    other <- camTissue(solid$X, "Other")
    expect_output(show(other), "Tissue: other, as asked")
    shares <- mixingProportions(other)
    expect_gt(min(diag(cor(shares[, names(infiltrate)], solid$A))), 0.9)
    expect_gt(mean(shares[, "Other"]), 0.4)
})
