people <- cohort()
fit <- quickFit(people$X)
types <- apply(people$A, 2, follower, fit = fit)

sharesIn <- function(fit) suppressMessages(mixingProportions(fit))

test_that("a cohort's cell types are tracked, and have their own markers", {
    for (seed in 2:3) {
        other <- cohort(seed = seed)
        expect_silent(found <- quickFit(other$X))
        expect_gt(worstTracking(found, other$A), 0.97)
    }
    markers <- markerFeatures(fit, n = 20)
    for (type in names(types)) {
        expect_true(all(markers[[types[[type]]]] %in% people$markers[[type]]))
    }
})

test_that("abundances are in proportion to the truth", {
    truth <- sweep(people$A, 2, colMeans(people$A), "/")
    expect_lt(rmse(relativeAbundance(fit)[, types], truth), 0.08)
})

test_that("ten types are found, and so are types in a dozen samples", {
    many <- cohort(nTypes = 10, nSamples = 40, nFeatures = 2000)
    expect_gt(worstTracking(quickFit(many$X), many$A), 0.95)
    few <- cohort(nSamples = 12)
    expect_gt(worstTracking(quickFit(few$X), few$A), 0.9)
})

test_that("ten markers are enough for a type", {
    sparse <- cohort(nMarkers = 10)
    expect_gt(worstTracking(quickFit(sparse$X), sparse$A), 0.9)
})

test_that("a rare type is tracked, and gets a small share", {
    rare <- seeded(rlnorm(24, sdlog = 0.6), 9)
    found <- quickFit(withBundle(people$X, rare, level = 20))
    expect_gt(worstTracking(found, cbind(rare)), 0.97)
    share <- mean(sharesIn(found)[, follower(found, rare)])
    expect_gt(share, 0)
    expect_lt(share, 0.05)
})

test_that("a sample's depth does not change its abundances", {
    depth <- seeded(rlnorm(24, sdlog = 0.8), 3)
    found <- quickFit(sweep(people$X, 2, depth, "*"))
    expect_equal(
        relativeAbundance(found)[, apply(people$A, 2, follower, fit = found)],
        relativeAbundance(fit)[, types],
        tolerance = 0.02, ignore_attr = TRUE
    )
})

test_that("a few features with most of the reads do not sway the types", {
    globin <- seeded(rlnorm(24), 8)
    x <- withBundle(people$X, globin, c("HBB", "HBA1", "HBA2", "HBD"), 1e5)
    expect_message(found <- quickFit(proportions(x, 2) * 1e6), "HBB")
    expect_gt(worstTracking(found, people$A), 0.97)
})

test_that("excluded features shape no source, but get profiles", {
    found <- quickFit(people$X, exclude = people$markers$A)
    expect_lt(max(cor(relativeAbundance(found), people$A[, "A"])), 0.8)
    expect_gt(worstTracking(found, people$A[, -1]), 0.97)
    expect_length(intersect(unlist(markerFeatures(found)), people$markers$A), 0)
    expect_true(all(rowSums(sourceMatrix(found)[people$markers$A, ]) > 0))
})

test_that("beta values are searched from both ends, within their bound", {
    betas <- people$X / (people$X + 300)
    rownames(betas) <- sprintf("cg%08d", seq_len(nrow(betas)))
    for (x in list(betas, 1 - betas)) {
        expect_message(found <- quickFit(x), "beta values")
        expect_gt(worstTracking(found, people$A), 0.9)
        expect_lte(max(sourceMatrix(found)), 1)
    }
})

test_that("the features' names and unit play no part", {
    found <- quickFit(unname(people$X) * 1024)
    expect_equal(sharesIn(found), sharesIn(fit),
        ignore_attr = TRUE
    )
})

test_that("an artefact does not take the place of a fainter type", {
    patterns <- list(rep(c(3, 0.03), 12), c(20, rep(0.2, 23)))
    for (pattern in patterns) {
        x <- withBundle(people$X, pattern, paste0("y", 1:12), level = 3000)
        found <- suppressMessages(quickFit(x, 4, search = "bundles"))
        expect_gt(worstTracking(found, people$A), 0.95)
    }
})

test_that("k is generous: the types lead, and most of the rest are suspect", {
    table <- sourceTable(fit)
    expect_equal(nSources(fit), 15)
    expect_setequal(types, 1:4)
    expect_true(all(is.na(table$suspect[types])))
    expect_lte(sum(is.na(table$suspect[-types])), 1)
    expect_gt(min(table$recurrence[types]), max(table$recurrence[-types]))
})

test_that("neither the seed nor the order of rows and samples plays a part", {
    samples <- c(2:24, 1)
    found <- cam(people$X[1200:1, samples], control = quickly())
    expect_equal(relativeAbundance(found), relativeAbundance(fit)[samples, ])
})

test_that("noise has no bundles that can be trusted", {
    noise <- seeded(logNormal(1200, 24, 0.3) * rlnorm(1200, 5))
    expect_warning(found <- quickFit(noise, search = "bundles"),
        class = "conemix_structure_warning"
    )
    expect_output(show(found), "Caution: The data show no mixture structure")
})

test_that("sectors, edges and NMI are in the result", {
    edges <- coneEdges(fit)
    expect_setequal(stats::na.omit(edges$source), sourceNames(fit))
    table <- nmiTable(fit)
    expect_equal(table$k, 2:15)
    expect_equal(table$k[which.max(table$support)], nSources(fit))
    expect_lt(table$nmi[table$k == 4], 0.5)
    expect_equal(ncol(mixingMatrix(fit, 3)), 3)
})

test_that("threads and the kind of matrix change nothing", {
    expect_identical(quickFit(people$X, nThreads = 2), fit)
    expectSame <- function(x) {
        found <- quickFit(x)
        expect_equal(mixingMatrix(found), mixingMatrix(fit))
        expect_equal(sourceMatrix(found), sourceMatrix(fit))
        expect_equal(sourceTable(found), sourceTable(fit))
    }
    expectSame(Matrix::Matrix(people$X, sparse = TRUE))
    skip_if_not_installed("HDF5Array")
    expectSame(asHdf5(people$X))
})

test_that("the fit's own samples are predicted as they were fitted", {
    expect_message(predicted <- predict(fit, 7 * people$X[, 1:6]), "100%")
    expect_equal(predicted, sharesIn(fit)[1:6, ])
    betas <- people$X / (people$X + 300)
    found <- quickFit(betas, valueType = "beta", search = "bundles")
    predicted <- suppressMessages(predict(found, betas[, 1:2]))
    expect_equal(predicted, sharesIn(found)[1:2, ])
})

test_that("a few measured samples calibrate the rest, with fair intervals", {
    sourceNames(fit)[types] <- names(types)
    fit <- suppressMessages(calibrateSources(fit, measured = people$A[1:6, ]))
    expect_lt(rmse(sharesIn(fit)[, types], people$A), 0.02)
    intervals <- seeded(proportionIntervals(fit, nBoot = 200))
    intervals <- intervals[intervals$source %in% names(types), ]
    truth <- people$A[as.matrix(intervals[c("sample", "source")])]
    expect_gt(mean(intervals$lower <= truth & truth <= intervals$upper), 0.8)
    expect_lt(mean(intervals$upper - intervals$lower), 0.1)
})

test_that("new samples are predicted without the fit's file", {
    skip_if_not_installed("HDF5Array")
    x <- asHdf5(people$X)
    found <- quickFit(x)
    unlink(BiocGenerics::path(x))
    new <- people$X[, 1:6]
    expect_equal(
        suppressMessages(predict(found, new)),
        suppressMessages(predict(fit, new))
    )
})
