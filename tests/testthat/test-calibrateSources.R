people <- peopleMixtures(variation = 0.05)
cells <- people$cells
fit <- camGuided(people$X, people$markers)
calibratedShares <- function(...) {
    mixingProportions(suppressMessages(calibrateSources(fit, ...)))
}

test_that("a typical composition sets the mean, and changes no fitted value", {
    expect_silent(calibrated <- calibrateSources(fit, rev(colMeans(cells))))
    shares <- mixingProportions(calibrated)
    expect_equal(colMeans(shares), colMeans(cells))
    expect_gt(rmse(mixingProportions(fit), cells), 0.1)
    expect_lt(rmse(shares, cells), 0.02)
    expect_identical(fitted(calibrated), fitted(fit))
    expect_identical(relativeAbundance(calibrated), relativeAbundance(fit))
})

test_that("exact measurements are matched exactly, even with gaps", {
    exact <- mixingProportions(fit, content = c(0.25, 1, 2))
    expect_equal(calibratedShares(measured = exact[7, , drop = FALSE]), exact)
    gappy <- exact[1:6, ]
    gappy[cbind(1:6, c(1:3, 1:3))] <- NA
    expect_equal(calibratedShares(measured = gappy), exact, tolerance = 1e-6)
    # Here a tenth of the cells are of types that nobody counted.
    gappy[6, ] <- exact[6, ]
    expect_equal(
        calibratedShares(measured = 0.9 * gappy), exact,
        tolerance = 1e-6
    )
})

test_that("both kinds of knowledge are weighed, and replace older ones", {
    equal <- c(granule = 1, lymph = 1, mono = 1) / 3
    both <- mean(calibratedShares(equal, cells[1:3, ])[, 1])
    expect_gt(both, 0.4)
    expect_lt(both, mean(cells[, 1]) - 0.05)
    again <- calibrateSources(calibrateSources(fit, equal), NULL, cells[1:3, ])
    expect_equal(mixingProportions(again), calibratedShares(NULL, cells[1:3, ]))
})

test_that("the leave-one-out error is that of calibrating without each", {
    expect_message(
        calibrated <- calibrateSources(fit, measured = cells[1:5, ]),
        "Leave-one-out"
    )
    left <- t(sapply(1:5, function(i) {
        calibratedShares(measured = cells[setdiff(1:5, i), ])[i, ]
    }))
    expect_equal(.model(calibrated)$calibration$error, rmse(left, cells[1:5, ]))
    expect_match(noticeOf(calibrated), "5 measured samples.*Leave-one-out")
})

test_that("sources that are not named are outside the whole", {
    expect_message(
        part <- calibrateSources(fit, c(lymph = 0.3, mono = 0.1)),
        "Outside.*granule"
    )
    expect_equal(unname(colMeans(mixingProportions(part))), c(0, 0.75, 0.25))
    expect_setequal(plotActivity(part)$data$source, c("lymph", "mono"))
    expect_setequal(plotProportions(part)$data$source, c("lymph", "mono"))
    sourceNames(part) <- c("renamed", NA, NA)
    expect_match(noticeOf(part), "Outside.*renamed")
})

test_that("one source alone is set against all the others", {
    shares <- calibratedShares(c(granule = 0.7))
    expect_equal(mean(shares[, "granule"]), 0.7)
    expect_equal(
        proportions(shares[, -1], 1),
        proportions(mixingProportions(fit)[, -1], 1)
    )
})

test_that("a blind fit is calibrated at the k that is asked for", {
    truth <- simulated()
    blind <- seeded(cam(truth$X, 2:3, control = quickly()))
    calibrated <- calibrateSources(blind, c(0.9, 0.1), k = 2)
    means <- colMeans(mixingProportions(calibrated, 2))
    expect_equal(unname(means), c(0.9, 0.1))
    expect_equal(mixingProportions(calibrated, 3), mixingProportions(blind, 3))
})

test_that("plots and annotations follow the calibration", {
    calibrated <- calibrateSources(fit, colMeans(cells))
    shares <- mixingProportions(calibrated)
    expect_equal(plotProportions(calibrated)$data$proportion, c(shares))
    expect_equal(plotActivity(calibrated)$data$activity, c(shares))
    se <- SummarizedExperiment::SummarizedExperiment(people$X)
    se <- addCamResult(se, calibrated, nBoot = 0)
    expect_equal(se$cam_mono, unname(shares[, "mono"]))
})

test_that("plain variations of the input are understood", {
    right <- calibratedShares(measured = cells[1:3, ])
    table <- data.frame(id = rownames(cells), cells, row.names = NULL)[1:3, ]
    names(table) <- toupper(names(table))
    expect_equal(calibratedShares(measured = table), right)
    expect_equal(calibratedShares(measured = t(cells[1:3, ])), right)
    expect_message(calibrateSources(fit, 100 * colMeans(cells)), "percent")
    expect_equal(calibratedShares(measured = 100 * cells[1:3, ]), right)
    extra <- rbind(cells[1:3, ], stranger = 1 / 3)
    expect_message(calibrateSources(fit, measured = extra), "stranger")
    expect_equal(calibratedShares(measured = extra), right)
})

test_that("other wrong input gets an error that names the cause", {
    refused <- function(pattern, ...) {
        expect_error(
            calibrateSources(fit, ...), pattern,
            class = "conemix_error"
        )
    }
    some <- cells[1:3, ]
    refused("typical")
    refused("unknown sources: liver", c(liver = 0.5, mono = 0.5))
    refused("must name its sources", c(0.5, 0.5))
    refused("more than once", c(mono = 0.5, MONO = 0.5))
    refused("negative", c(lymph = -0.1, mono = 0.5))
    refused("sum to as much as 1.6", c(lymph = 0.8, mono = 0.8))
    refused("scale of mono", c(lymph = 0.8, mono = 0))
    refused("one composition", some)
    refused("must hold numbers", "blood")
    refused("all fractions", measured = some * c(1, 100, 100))
    refused("all zero", measured = some * c(1, 1, 0))
    refused("none in common", measured = `rownames<-`(some, letters[1:3]))
    refused("row names", measured = cells[1, ])
    refused("person1 names more than one", measured = cells[c(1, 1), ])
})

test_that("cell counts and lists are read as the shares that they stand for", {
    people <- peopleMixtures()
    fit <- camGuided(people$X, people$markers)
    shares <- function(...) mixingProportions(calibrateSources(fit, ...))
    some <- people$cells[1:3, ]
    usual <- colMeans(people$cells)
    counts <- some * c(4000, 9000, 6500)
    expect_message(got <- shares(measured = counts), "as counts")
    expect_equal(got, shares(measured = some))
    expect_equal(suppressMessages(shares(5400 * usual)), shares(usual))
    expect_equal(shares(as.list(usual)), shares(usual))
    refused <- function(pattern, ...) {
        expect_error(shares(...), pattern, class = "conemix_error")
    }
    refused("total unknown", measured = replace(counts, 2, NA))
    refused("total unknown", c(mono = 400))
    table <- data.frame(sex = "f", id = rownames(some), some, row.names = NULL)
    expect_equal(shares(measured = table), shares(measured = some))
    refused("different wholes.*mono", usual, proportions(some[, 1:2], 1))
    refused("different wholes.*mono", proportions(usual[1:2]), some)
    expect_no_error(shares(usual, some[, 1:2]))
})
