cohort <- study(nFeatures = 150)

test_that("a difference in composition is found, as lm() finds it", {
    tests <- testAbundance(knownFit(cohort), ~group, cohort$data)
    expect_identical(as.character(tests$source), c("a", "b", "c"))
    expect_lt(tests$fdr[[1]], 0.01)
    plain <- lm(log2(cohort$A[, 1]) ~ group, cohort$data)
    expect_equal(
        unlist(tests[1, c("logFoldChange", "pValue", "lower", "upper")]),
        c(coef(summary(plain))[2, c(1, 4)], confint(plain)[2, ]),
        ignore_attr = TRUE
    )
})

test_that("a source may be absent from a group, or constant", {
    case <- cohort$data$group == "case"
    mixing <- cbind(a = cohort$A[, 1] * case * 0.8, c = 0.2)
    mixing <- cbind(mixing, b = 1 - rowSums(mixing))
    x <- tcrossprod(cohort$own[, 1, ], mixing)
    fit <- suppressMessages(camGuided(x, mixing = mixing))
    tests <- testAbundance(fit, ~group, cohort$data)
    expect_lt(tests$pValue[[1]], 1e-10)
    expect_true(is.finite(tests$logFoldChange[[1]]))
    expect_true(is.na(tests$pValue[[2]]))
    bySource <- testSources(fit, ~group, cohort$data)
    expect_true(all(is.na(bySource$pValue[bySource$source == "a"])))
})

test_that("a calibration is followed, and other sources keep their own test", {
    case <- cohort$data$group == "case"
    part <- ifelse(case, 0.2, 0.7) + seeded(runif(40, 0, 0.1))
    steady <- rep(seq(0.1, 0.3, length.out = 20), each = 2)
    cells <- cbind(a = part, b = 1 - part, c = steady / (1 - steady))
    cells <- `rownames<-`(proportions(cells, 1), colnames(cohort$X))
    signal <- proportions(sweep(cells, 2, c(5, 1, 1), "*"), 1)
    fit <- camGuided(tcrossprod(cohort$own[, 1, ], signal), cohort$markers)
    change <- function(fit) testAbundance(fit, ~case)$logFoldChange[[3]]
    expect_gt(change(fit), 0.5)
    expect_equal(change(calibrateSources(fit, colMeans(cells))), 0,
        tolerance = 1e-3
    )
    outside <- suppressMessages(calibrateSources(fit, c(a = 0.5, b = 0.5)))
    expect_identical(change(outside), change(fit))
})

test_that("unequal groups get the error of Welch's test", {
    few <- seq_len(40) > 32
    found <- testAbundance(knownFit(cohort), ~few)[1, ]
    welch <- t.test(log2(cohort$A[, 1]) ~ few)
    quantile <- (found$upper - found$logFoldChange) / welch$stderr
    t <- found$logFoldChange / welch$stderr
    # The degrees of freedom are Welch's for groups of equal spread.
    df <- (1 / 32 + 1 / 8)^2 / (1 / (32^2 * 31) + 1 / (8^2 * 7))
    expect_equal(quantile, qt(0.975, df))
    expect_equal(found$pValue, 2 * pt(-abs(t), df))
    wide <- cohort$A * cbind(ifelse(few, c(0.3, 3), 1), 1, 1)
    cohort$A <- proportions(wide, 1)
    cohort$X <- tcrossprod(cohort$own[, 1, ], cohort$A)
    expect_equal(
        testAbundance(knownFit(cohort), ~few)$pValue[[1]],
        t.test(log2(cohort$A[, 1]) ~ few)$p.value
    )
})

test_that("blocks give the paired test, or that of people's means", {
    fit <- knownFit(cohort)
    y <- log2(cohort$A[, 1])
    pair <- rep(1:20, each = 2)
    expect_equal(
        testAbundance(fit, ~group, cohort$data, block = pair)$pValue[[1]],
        t.test(y[c(TRUE, FALSE)] - y[c(FALSE, TRUE)])$p.value
    )
    table <- data.frame(donor = pair, arm = pair > 10)
    expect_equal(
        testAbundance(fit, ~arm, table, block = "donor")$pValue[[1]],
        t.test(tapply(y, pair, mean) ~ I(1:20 > 10), var.equal = TRUE)$p.value
    )
    expect_warning(testAbundance(fit, ~arm, table), 'block = "donor"')
    expect_silent(testAbundance(fit, ~group, cbind(table, cohort$data)))
})
