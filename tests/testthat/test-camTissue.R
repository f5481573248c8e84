blood <- simulatedTissue(wholeBlood)
fit <- camTissue(blood$X)

test_that("blood is recognised, and its cells are named and counted", {
    expect_silent(camTissue(blood$X))
    expect_lt(cellError(mixingProportions(fit), blood$A), 0.015)
    expect_output(show(fit), "Tissue: blood, as 16 of 16")
    table <- sourceTable(fit)
    expect_identical(table$lineage == "immune", c(rep(TRUE, 7), NA))
    expect_lt(sum(table$meanShare[!table$source %in% names(wholeBlood)]), 0.002)
})

test_that("the result is whole", {
    expect_gt(cor(c(fitted(fit)), c(blood$X)), 0.98)
    expect_silent(sourceMatrix(fit))
    expect_identical(coneEdges(fit)$source, sourceNames(fit))
    expect_equal(
        suppressMessages(predict(fit, blood$X[, 3:5])),
        mixingProportions(fit)[3:5, ]
    )
    bounds <- seeded(proportionIntervals(fit))
    bounds <- bounds[bounds$source %in% names(wholeBlood), ]
    expect_true(all(blood$A > bounds$lower & blood$A < bounds$upper))
    even <- stats::setNames(rep(0.2, 5), names(wholeBlood))
    calibrated <- suppressMessages(calibrateSources(fit, typical = even))
    expect_equal(colMeans(mixingProportions(calibrated))[names(even)], even)
})

test_that("a marker that strays hardly moves the shares", {
    x <- blood$X
    x["CD19", ] <- seeded(stats::rlnorm(16, log(1e5), 1.5))
    expect_lt(cellError(cellsIn(x), blood$A), 0.015)
})

test_that("other genes, depth and a background leave the shares alone", {
    globins <- blood$X
    globins["HBB", ] <- seeded(stats::runif(16, 1e6, 1e7))
    globins <- sweep(globins, 2, seq(1, 9, length.out = 16), "*")
    expect_equal(cellsIn(globins), mixingProportions(fit), tolerance = 1e-3)
    array <- camTissue(blood$X + 30)
    expect_lt(cellError(mixingProportions(array), blood$A), 0.025)
    expect_output(show(array), "should be silent")
})

test_that("neither few reads, gaps nor gene length pass for fewer cells", {
    solid <- simulatedTissue(c(infiltrate, unlisted = 76), "tumour")$X
    right <- colMeans(cellsIn(solid, "tumour"))[names(infiltrate)]
    kilobases <- .geneIds()$lengths[rownames(solid)]
    altered <- list(
        shallow = shallowCounts(solid, 2e4),
        random = replace(solid, seeded(runif(length(solid))) < 0.1, NA),
        undetected = replace(solid, prop.table(solid, 2) < 2e-5, NA),
        reads = solid * replace(kilobases, is.na(kilobases), 2.4)
    )
    for (x in altered) {
        found <- colMeans(cellsIn(x, "tumour"))[names(right)]
        expect_lt(max(abs(log(found / right))), 0.12)
    }
})

test_that("the usual composition gives way to strong evidence", {
    shares <- cellsIn(
        simulatedTissue(c(T = 15, B = 70, Monocyte = 15))$X, "blood"
    )
    expect_identical(colnames(shares), sourceNames(fit))
    expect_gt(mean(shares[, "B"]), 0.6)
    expect_lt(max(shares[, c("NK", "Neutrophil")]), 0.005)
    brighter <- blood$X
    own <- .markersOf("Monocyte")
    brighter[own, ] <- 1.6 * brighter[own, ]
    ratio <- mean(cellsIn(brighter)[, "Monocyte"] / blood$A[, "Monocyte"])
    expect_lt(ratio, 1.4)
})

test_that("whole blood and PBMC are one tissue", {
    pbmc <- simulatedTissue(wholeBlood[1:4], nSamples = 30)$X
    colnames(pbmc) <- paste0("pbmc", 1:30)
    expect_silent(both <- camTissue(cbind(blood$X, pbmc)))
    expect_lt(
        max(abs(mixingProportions(both)[1:16, ] - cellsIn(blood$X))), 0.02
    )
})

test_that("one sample works, and an empty one gets NA", {
    alone <- cellsIn(blood$X[, 1, drop = FALSE])
    expect_lt(max(abs(alone[, names(wholeBlood)] - blood$A[1, ])), 0.06)
    expect_message(empty <- camTissue(cbind(blood$X, none = 0)), "none")
    expect_true(all(is.na(mixingProportions(empty)["none", ])))
    expect_equal(mixingProportions(empty)[1:16, ], mixingProportions(fit))
})

test_that("the rest is Tumour if cells divide, and Other if they do not", {
    solid <- simulatedTissue(c(infiltrate, `Cell division` = 76), "tumour")
    expect_message(tumour <- camTissue(solid$X), "taken for a tumour.*tissue")
    expect_match(printed(tumour), "normal epithelium included")
    expect_gt(cor(mixingProportions(tumour)[, "Tumour"], solid$A[, 5]), 0.9)
    resting <- simulatedTissue(c(infiltrate, unlisted = 76), "other")
    other <- camTissue(resting$X, "Other")
    expect_output(show(other), "Tissue: other, as asked")
    expect_equal(cellsIn(resting$X), mixingProportions(other))
    expect_lt(
        max(abs(mixingProportions(other)[, "Other"] - resting$A[, 5])), 0.1
    )
})

test_that("a tumour's infiltrate is in proportion to its markers", {
    cancer <- simulatedTissue(c(unlisted = 1, more = 1), "tumour", 1)$X
    cells <- simulatedTissue(infiltrate, "tumour", 1)$X
    scale <- function(x) x / mean(x[.markersOf("Housekeeping"), ])
    part <- c(0, 0.01, 0.16)
    shares <- cellsIn(
        scale(cancer) %*% (1 - part) + scale(cells) %*% part, "tumour"
    )
    expect_gt(shares[1, "Tumour"], 0.99)
    expect_gt(shares[3, "Macrophage"] / shares[2, "Macrophage"], 12)
    vessels <- simulatedTissue(c(Endothelial = 50, T = 1), "tumour")$X
    expect_lt(max(cellsIn(vessels, "tumour")[, "Tumour"]), 0.3)
})

test_that("an organ's types are scaled to add up, and owned up to", {
    usual <- c(Endothelial = 20, Astrocyte = 40, Oligodendrocyte = 40)
    brain <- simulatedTissue(usual, "organ")
    bright <- .markersOf("Oligodendrocyte")
    brain$X[bright, ] <- 8 * brain$X[bright, ]
    organ <- camTissue(brain$X)
    expect_lt(cellError(mixingProportions(organ), brain$A), 0.12)
    expect_match(printed(organ), "Tissue: brain.*No cell counts")
    width <- function(fit, source) {
        bounds <- seeded(proportionIntervals(fit))
        with(bounds[bounds$source == source, ], mean(upper - lower))
    }
    expect_gt(width(organ, "Astrocyte"), 1.5 * width(fit, "Neutrophil"))
})

test_that("what an organ's types leave is Other, and not its stroma", {
    liver <- simulatedTissue(
        c(Hepatocyte = 14, Endothelial = 3, unlisted = 83), "organ"
    )
    shares <- colMeans(cellsIn(liver$X, "liver"))
    expect_gt(shares[["Other"]], 0.7)
    expect_lt(shares[["Endothelial"]], 0.05)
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
    k <- as.integer(
        sub(".*Interferon.*k = ([0-9]+).*", "\\1", printed(responding))
    )
    abundance <- relativeAbundance(responding, k)[, "Interferon"]
    expect_gt(cor(abundance, response), 0.95)
    shares <- mixingProportions(responding, k)
    expect_equal(shares[, sourceNames(fit)], mixingProportions(responding))
    expect_equal(suppressMessages(predict(responding, x, k = k)), shares)
    expect_equal(nrow(proportionIntervals(responding, k, nBoot = 2)), 16 * k)
})

test_that("what cannot be known is refused or named", {
    unnamed <- `rownames<-`(blood$X, paste0("f", seq_len(nrow(blood$X))))
    expect_error(camTissue(unnamed), "symbols", class = "conemix_input_error")
    probes <- Biobase::ExpressionSet(unnamed, annotation = "noSuchArray")
    expect_error(camTissue(probes), "install..noSuchArray.db")
    expect_error(
        suppressWarnings(camTissue(log(blood$X) - 20)), "not above zero"
    )
    without <- function(source) {
        blood$X[!rownames(blood$X) %in% .markersOf(source), ]
    }
    expect_message(panel <- camTissue(without("NK")), "markers to look for NK")
    expect_equal(sourceNames(panel), sourceNames(fit))
    expect_warning(
        camTissue(without("Housekeeping"), "blood"), "only 0 of the housek"
    )
    centred <- capture_warnings(camTissue(blood$X / rowMeans(blood$X)))
    expect_match(centred, "centred", all = FALSE)
    proteins <- blood$X
    proteins[.markersOf("Histone"), ] <- 3e4
    expect_warning(camTissue(proteins), "proteome")
})

test_that("real blood and tumours agree with their measurements", {
    study <- realData("gse127813_blood")
    shares <- cellsIn(study$X)[, colnames(study$A)]
    expect_lt(rmse(prop.table(shares, 1), study$A), 0.05)
    study <- realData("tcga_acc")
    expect_warning(purity <- cellsIn(study$X)[, "Tumour"], "divides little")
    expect_lt(rmse(purity, study$A[, "tumour"]), 0.12)
})

test_that("a small real study shows its programme, and no false repeats", {
    skip_if_not_installed("qusage")
    source(system.file("scripts/influenza.R", package = "conemix"), TRUE)
    day3 <- seeded(camTissue(flu[, flu$Hours == 69], logBase = 2))
    expect_match(printed(day3), "no share:[^.]*Interferon")
    expect_no_warning(testAbundance(day3, ~Condition))
})
