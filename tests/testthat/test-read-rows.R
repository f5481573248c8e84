x <- smallCounts()$X

test_that("summary rows count in nothing", {
    counters <- outer(c(a = 0.7, b = 0.1), colSums(x) * 1:8)
    for (names in list(
        c("__no_feature", "__ambiguous"), c("N_unmapped", "N_multimapping"),
        c("X__not_aligned", "Unassigned_NoFeatures"), c("Grand Total", "*")
    )) {
        table <- rbind(`rownames<-`(counters, names), x)
        expect_message(data <- .readMixtures(table), names[[1]])
        expect_equal(data$excluded, 1:2)
        expect_equal(data$totals, unname(colSums(x)))
    }
    expect_equal(readQuietly(table, keep = "*")$excluded, 1)
    expect_error(cam(table, keep = "Totl"), "names no row")
})

test_that("a total is found by its values", {
    expect_equal(signalOf(rbind(x, Gesamt = colSums(x))), x)
    expect_equal(signalOf(rbind(x, `__no_feature` = 9e4, all = colSums(x))), x)
    expect_silent(.readMixtures(rbind(x, SUMO1 = x[1, ], TOTM = x[2, ])))
})

test_that("features are excluded by name, number or flag", {
    excludedBy <- function(exclude, table = x) {
        readQuietly(table, exclude = exclude)$excluded
    }
    flags <- 1:600 %in% c(2, 5)
    for (exclude in list(
        c("GENE2", "Gene5"), c(5, 2), flags, S4Vectors::Rle(flags)
    )) {
        expect_identical(excludedBy(exclude), c(2L, 5L))
    }
    expect_equal(excludedBy(3, data.frame(rbind(none = NA, x))), 2)
    expect_message(.readMixtures(x, exclude = c("Gene1", "HBB")), "found: HBB")
    expect_equal(sharesOf(x, exclude = 101:150), sharesOf(x[-(101:150), ]))
    for (bad in list(601, c(TRUE, FALSE), list(1), 1:600)) {
        expect_error(cam(x, exclude = bad), class = "conemix_argument_error")
    }
})

test_that("features that dominate or follow sex are named", {
    x <- smallCounts(nFeatures = 1200)$X
    blood <- rbind(x, HBB = colSums(x) * 1:8 / 4)
    expect_message(.readMixtures(blood), "68% of a sample's signal: HBB")
    expect_silent(.readMixtures(blood, exclude = "HBB"))
    male <- rep(0:1, 4)
    people <- rbind(x, XIST = 900 - 897 * male, DDX3Y = 400 * male)
    expect_message(.readMixtures(people), "sex of the samples: XIST, DDX3Y")
    expect_silent(.readMixtures(rbind(x, XIST = x[1, ], DDX3Y = x[99, ])))
})

test_that("genes that follow sex are known under their other names", {
    female <- rep(0:1, 4)
    sex <- rbind(2 + 900 * female, 1 + 700 * (1 - female))
    for (names in list(
        c("ENSG00000229807.12", "ENSG00000129824.16"), c("xist", "ddx3y"),
        c("XIST|7503", "RPS4Y1|6192"), paste0("ENSMUSG000000", c(86503, 69049))
    )) {
        table <- rbind(x, sex)
        suffix <- sub("^[[:alnum:]]+", "", names[[1]])
        rownames(table) <- c(paste0(rownames(x), suffix), names)
        expect_message(.readMixtures(table), class = "conemix_sex_message")
    }
    rownames(sex) <- c("ZFYVE1", "ENSG000002298071")
    expect_silent(.readMixtures(rbind(x, sex)))
})
