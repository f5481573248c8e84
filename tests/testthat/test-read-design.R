small <- study(16, nFeatures = 150)
fit <- knownFit(small)
group <- small$data$group

refused <- function(pattern, ...) {
    testthat::expect_error(
        testAbundance(fit, ...), pattern,
        class = "conemix_error"
    )
}

test_that("the design can use the colData", {
    experiment <- SummarizedExperiment::SummarizedExperiment(
        small$X,
        colData = data.frame(arm = group)
    )
    expect_identical(
        testAbundance(camGuided(experiment, mixing = small$A), ~arm),
        testAbundance(fit, ~group)
    )
})

test_that("samples with a missing value are left out, with a notice", {
    gappy <- data.frame(group = replace(group, 3, NA))
    rest <- camGuided(small$X[, -3], mixing = small$A[-3, ])
    for (test in c(testSources, testAbundance)) {
        expect_message(found <- test(fit, ~group, gappy), "group.*s3",
            class = "conemix_design_message"
        )
        expect_equal(found, test(rest, ~group, small$data), tolerance = 1e-4)
    }
})

test_that("a design that cannot be tested names the cause", {
    site <- ifelse(group == "case", "north", "south")
    refused("confounded.*groupcase.*sitesouth", ~ site + group)
    lone <- c("x", rep("y", 15))
    refused("group of one: sample s1", ~lone)
    refused("group of one: sample s16", ~ rev(lone))
    refused("group of one", ~group, block = ifelse(group == "case", 0, 1:16))
    refused("same in all samples", ~ rep("x", 16))
    refused("too few samples", ~ colnames(small$X))
    refused("infinite", ~ log(0:15))
    refused("No sample has a value", ~ rep(NA, 16))
    refused("cannot be evaluated", ~absent, small$data)
    refused("3 values", ~ c(1, 2, 3), small$data)
    refused("intercept", ~ 0 + group)
    refused("formula", "group")
    refused("data frame", ~group, group)
    refused("groupcase", ~group, coef = "case")
    refused("intercept", ~group, coef = 1)
})

test_that("a group of one may stand beside the comparison", {
    three <- factor(replace(as.character(group), 1, "other"))
    found <- testSources(fit, ~three, coef = "threecontrol")
    expect_gt(mean(!is.na(found$pValue)), 0.8)
})

test_that("a blank is a missing value and no group", {
    labels <- replace(as.character(group), 1:3, c("", "", " "))
    gaps <- replace(labels, 1:3, NA)
    right <- suppressMessages(testAbundance(fit, ~gaps))
    for (blank in list(labels, factor(labels))) {
        expect_message(got <- testAbundance(fit, ~blank), "Left out 3 samples")
        expect_identical(got, right)
    }
})

test_that("a term stands for its coefficients, and one of several is named", {
    arm <- factor(rep_len(c("x", "y", "z"), 16))
    expect_identical(
        testAbundance(fit, ~ arm + group, coef = "arm"),
        testAbundance(fit, ~ arm + group, coef = 2:3)
    )
    expect_message(testAbundance(fit, ~ group + arm), "`armz` alone")
    expect_silent(testAbundance(fit, ~ arm + group))
    refused("no random effect", ~ group + (1 | arm))
})

test_that("batches are covariates, unless the design has them", {
    batch <- rep(1:4, each = 4)
    corrected <- suppressWarnings(
        camGuided(small$X, markers = small$markers, batch = batch)
    )
    test <- function(design) suppressWarnings(testAbundance(corrected, design))
    expect_equal(test(~group), test(~ factor(batch) + group))
    expect_error(test(~ I(batch > 2)), "confounded")
})

test_that("variables from outside the table keep to their samples", {
    right <- testAbundance(fit, ~group)
    shuffled <- small$data[c(2:16, 1), , drop = FALSE]
    listed <- data.frame(id = rownames(shuffled), group = shuffled$group)
    named <- setNames(shuffled$group, rownames(shuffled))
    experiment <- SummarizedExperiment::SummarizedExperiment(colData = shuffled)
    back <- c(16, 1:15)
    for (design in c(
        ~ shuffled$group, ~ factor(listed[["group"]]), ~ listed[, 2], ~named,
        ~ experiment$group, ~ shuffled$group[back], ~ shuffled[back, 1],
        ~ with(shuffled, group)
    )) {
        expect_identical(testAbundance(fit, design), right)
    }
    expect_identical(testAbundance(fit, ~ shuffled$group, shuffled), right)
    bare <- shuffled$group
    refused("`bare` could be in either", ~bare, shuffled)
    refused("`block` could be in either", ~group, shuffled, block = 1:16)
})

test_that("numbered people are labels, and numbers like theirs are queried", {
    patient <- code <- rep(1:8, each = 2)
    right <- testAbundance(fit, ~ factor(patient) + group)
    expect_message(found <- testAbundance(fit, ~ patient + group), "labels")
    expect_identical(found, right)
    expect_warning(testAbundance(fit, ~ code + group), "factor\\(code\\)")
    stage <- rep(1:4, each = 4)
    expect_silent(testAbundance(fit, ~ stage + group))
    expect_silent(testAbundance(fit, ~ I(code) + group))
})
