truth <- simulated()
fit <- seeded(cam(truth$X, 3))

test_that("the table's statistics follow their definitions", {
    table <- seeded(markerTable(fit))
    sources <- sourceMatrix(fit)
    sorted <- unname(t(apply(sources, 1, sort, decreasing = TRUE)))
    expect_equal(table$feature, rownames(truth$X))
    expect_equal(as.integer(table$source), max.col(sources, "first"))
    expect_equal(table$dominance, sorted[, 1] / rowSums(sorted))
    expect_equal(table$foldChange, sorted[, 1] / sorted[, 2])
    expect_true(all(table$score <= table$foldChange))
    expect_true(all(table$foldChangeLower <= table$foldChange))

    real <- aligned(truth$S, sources)
    leader <- as.integer(table$source)
    expect_gt(mean(table$foldChangeLower <= .foldChange(real, leader)), 0.9)
})

test_that("markers are chosen by number or by threshold", {
    top <- markerFeatures(fit, n = 30)
    expect_equal(lengths(top), c(source1 = 30, source2 = 30, source3 = 30))
    expect_true(all(rowSums(truth$S[unlist(top), ] > 0) == 1))
    table <- markerTable(fit, nBoot = 0)
    expect_setequal(
        unlist(markerFeatures(fit, minScore = 2)),
        table$feature[table$score >= 2]
    )
    expect_false(is.unsorted(-table$score[match(top[[1]], table$feature)]))
})

test_that("noise in dim features does not put them on top", {
    withr::local_seed(1)
    dim <- matrix(rexp(12000)^2, ncol = 12, dimnames = list(rep("dim", 1000)))
    noisy <- cam(rbind(truth$X, dim, zero = 0), 3)
    table <- markerTable(noisy, nBoot = 10)
    expect_gt(sum(table$foldChange[table$feature == "dim"] == Inf), 50)
    expect_false("dim" %in% unlist(markerFeatures(noisy, n = 50)))
    expect_true(is.na(table$source[table$feature == "zero"]))
})
