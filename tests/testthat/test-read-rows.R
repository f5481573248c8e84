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
    expect_equal(sharesOf(table), sharesOf(x))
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
    for (exclude in list(c("GENE2", "Gene5"), c(5, 2), 1:600 %in% c(2, 5))) {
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

test_that("no-data codes are missing values", {
    for (code in c(-9999, -32768, -3.402823e38, 65535)) {
        scene <- array(x / max(x) * 60000, c(20, 30, 8))
        scene[1, , ] <- code
        expect_message(data <- .readMixtures(scene), "mark missing values")
        expect_equal(data$image$index, which(row(scene[, , 1]) > 1))
    }
    marked <- replace(x, 1:3, -999)
    for (store in list(identity, DelayedArray::DelayedArray, Matrix::Matrix)) {
        expect_equal(signalOf(store(marked)), replace(x, 1:3, NA))
    }
    expect_equal(signalOf(marked, noData = NA), marked)
    expect_equal(signalOf(replace(x, 9, -1), noData = -1), replace(x, 9, NA))
    saturated <- array(pmin(x, 255), c(20, 30, 8))
    expect_silent(.readMixtures(saturated))
})

test_that("an empty sample passes where samples are fitted one by one", {
    withEmpty <- cbind(x, zero = 0, lost = NA)
    said <- capture_messages(data <- .readMixtures(withEmpty, emptyOk = TRUE))
    expect_match(said, "2 samples .*: zero, lost")
    expect_equal(data$totals, c(unname(colSums(x)), 0, 0))
    expect_equal(which(data$empty), 9:10)
    expect_false(any(.asData(cbind(c(1, -1), 1:2))$empty))
    expect_error(.readMixtures(0 * x, emptyOk = TRUE), "only zeros")
})

test_that("genes that follow sex are known under their other names", {
    female <- rep(0:1, 4)
    sex <- rbind(2 + 900 * female, 1 + 700 * (1 - female))
    for (names in list(
        c("ENSG00000229807.12", "ENSG00000129824.16"), c("xist", "ddx3y"),
        c("XIST|7503", "RPS4Y1|6192")
    )) {
        table <- rbind(x, `rownames<-`(sex, names))
        expect_message(.readMixtures(table), class = "conemix_sex_message")
    }
    expect_false(any(.isSexGene(c("ZFYVE1", "ENSG000002298071"))))
})

test_that("a negative value that fills pixels marks them as missing", {
    image <- array(x, c(20, 30, 8))
    image[1:2, 1:5, ] <- -1
    expect_message(data <- .readMixtures(image), "-1 was taken")
    expect_equal(nrow(data$values), 590)
    image[9, 9, 1] <- -1
    expect_equal(nrow(readQuietly(image)$values), 600)
})

test_that("flags and batches can be run-length encoded", {
    flags <- S4Vectors::Rle(seq_len(600) > 598)
    data <- .readMixtures(x, exclude = flags)
    expect_equal(data$excluded, 599:600)
    labels <- rep(c("a", "b"), each = 4)
    expect_equal(.checkBatch(S4Vectors::Rle(labels), data), factor(labels))
})
