small <- study(16, nFeatures = 150)
fit <- knownFit(small)
group <- small$data$group

refused <- function(pattern, ...) {
    for (test in c(testSources, testAbundance)) {
        testthat::expect_error(test(fit, ...), pattern, class = "conemix_error")
    }
}

test_that("rows of data are matched to the samples", {
    right <- testAbundance(fit, ~group, small$data)
    shuffle <- c(2:16, 1)
    table <- data.frame(id = colnames(small$X), group)
    for (data in list(
        small$data[shuffle, , drop = FALSE], table[shuffle, ], table["group"],
        rbind(data.frame(id = "other", group = "case"), table[shuffle, ]) |>
            transform(group = relevel(factor(group), "control")),
        S4Vectors::DataFrame(small$data)[shuffle, , drop = FALSE]
    )) {
        expect_identical(testAbundance(fit, ~group, data), right)
    }
    expect_identical(
        testSources(fit, ~group, table[shuffle, ]), testSources(fit, ~group)
    )
    refused("another order", ~group, table[shuffle, "group", drop = FALSE])
    refused("no row for sample s1", ~group, table[-1, ])
    refused("s1 names more than one", ~group, table[c(1, 1:16), ])
    refused("15 rows", ~group, table[-1, "group", drop = FALSE])
    strangers <- data.frame(group, row.names = LETTERS[1:16])
    refused("no row for sample.*named A, B", ~group, strangers)
})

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

test_that("batches are covariates, unless the design has them", {
    batch <- rep(1:4, each = 4)
    corrected <- suppressWarnings(
        camGuided(small$X, markers = small$markers, batch = batch)
    )
    expect_equal(
        testAbundance(corrected, ~group),
        testAbundance(corrected, ~ factor(batch) + group)
    )
    design <- .readDesign(fit, .model(fit), ~group, NULL, NULL)
    expect_identical(.addBatchTerm(design, batch)$term, c(0L, 1L, 2L, 2L, 2L))
    expect_error(.addBatchTerm(design, group), "confounded")
    design <- .readDesign(fit, .model(fit), ~ factor(batch) + group, NULL, NULL)
    expect_identical(.addBatchTerm(design, batch)$term, design$term)
})

test_that("sample names are matched as read.csv() or a typist leaves them", {
    right <- testAbundance(fit, ~group)
    shuffle <- c(2:16, 1)
    table <- function(id) data.frame(id = id[shuffle], group = group[shuffle])
    upper <- toupper(colnames(small$X))
    expect_identical(testAbundance(fit, ~group, table(upper)), right)
    typed <- paste0(1:16, "-a")
    read <- knownFit(list(
        X = `colnames<-`(small$X, make.names(typed)), A = unname(small$A)
    ))
    expect_equal(testAbundance(read, ~group, table(typed))[-1], right[-1])
    few <- replace(colnames(small$X), 5:16, letters[5:16])
    refused("no row for sample s5", ~group, table(few))
})

test_that("variables from outside the table keep to their samples", {
    right <- testAbundance(fit, ~group)
    shuffled <- small$data[c(2:16, 1), , drop = FALSE]
    named <- setNames(shuffled$group, rownames(shuffled))
    expect_identical(testAbundance(fit, ~ shuffled$group), right)
    expect_identical(testAbundance(fit, ~ shuffled$group, shuffled), right)
    expect_identical(testAbundance(fit, ~named), right)
    bare <- shuffled$group
    refused("`bare` could be in either", ~bare, shuffled)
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
