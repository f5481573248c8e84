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

test_that("the p-values are uniform when nothing differs", {
    withr::local_seed(1)
    fit <- camGuided(cohort$X, markers = cohort$markers)
    p <- replicate(300, {
        data <- data.frame(age = rnorm(40), group = sample(gl(2, 20)))
        testAbundance(fit, ~ age + group, data)$pValue
    })
    for (j in 1:3) expect_gt(ks.test(p[j, ], "punif")$p.value, 0.01)
    expect_equal(mean(p < 0.05), 0.05, tolerance = 0.4)
})

test_that("the scale of the sources does not matter", {
    fit <- camGuided(cohort$X, markers = cohort$markers)
    rescaled <- fit
    model <- .model(fit)
    model$mixing <- .scaleColumns(model$mixing, c(10, 1, 0.2))
    .model(rescaled) <- model
    expect_equal(
        testAbundance(rescaled, ~group, cohort$data),
        testAbundance(fit, ~group, cohort$data)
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
