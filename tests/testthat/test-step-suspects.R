people <- cohort()
designed <- simulated(nSamples = 16)

# The source that follows `pattern` is suspect for `reason`, and has an
# abundance but no share.
expectSuspect <- function(fit, pattern, reason) {
    source <- follower(fit, pattern)
    expect_match(sourceTable(fit)$suspect[[source]], reason)
    expect_gt(cor(relativeAbundance(fit)[, source], pattern), 0.9)
    shares <- unname(mixingProportions(fit))
    expect_equal(shares[, source], numeric(length(pattern)))
    expect_equal(rowSums(shares), rep(1, length(pattern)))
    expect_output(show(fit), paste0("Suspect.*", sourceNames(fit)[[source]]))
}

expectInCohort <- function(x, pattern, reason) {
    fit <- suppressMessages(quickFit(x))
    expectSuspect(fit, pattern, reason)
    expect_gt(worstTracking(fit, people$A), 0.97)
}

expectInDesign <- function(pattern, reason) {
    x <- withBundle(designed$X, pattern, paste0("odd", 1:12), mean(designed$X))
    fit <- quickFit(x, 4)
    expectSuspect(fit, pattern, reason)
    shares <- mixingProportions(fit)[, -follower(fit, pattern)]
    expect_lt(rmse(aligned(shares, designed$A), designed$A), 0.04)
}

test_that("a source that rests on one sample gets no share", {
    spike <- c(20, rep(0.2, 23))
    expectInCohort(withBundle(people$X, spike), spike, "one sample")
    expectInDesign(c(20, rep(0.01, 15)), "one sample")
})

test_that("a few two-valued features are like sex, whatever their names", {
    male <- rep(c(3, 0.03), 12)
    expectInCohort(withBundle(people$X, male, paste0("y", 1:12)), male, "sex")
    expectInDesign(male[1:16], "sex")
})

test_that("a source that follows the column `batch` gets no share", {
    run <- rep(1:3, 8)
    pattern <- c(0.3, 1, 2.5)[run]
    x <- SummarizedExperiment::SummarizedExperiment(
        withBundle(people$X, pattern),
        colData = data.frame(Batch = run)
    )
    expectInCohort(x, pattern, "follows batch")
    unlabelled <- quickFit(withBundle(people$X, pattern))
    expect_gt(worstTracking(unlabelled, cbind(pattern)), 0.97)
})

test_that("a background that does not grow with depth gets no share", {
    depth <- seeded(rlnorm(24, sdlog = 0.5), 7)
    x <- withBundle(sweep(people$X, 2, depth, "*"), rep(1, 24))
    expectInCohort(x, 1 / depth, "follows depth")
})

test_that("a faint gradient over all features gets no share", {
    quality <- seeded(rnorm(24), 5)
    x <- seeded(logNormal(1200, 24, 0.05) * rlnorm(1200, 5, 0.8) *
        exp(outer(rnorm(1200, sd = 0.06), quality)))
    for (type in colnames(people$A)) {
        x <- withBundle(x, 4 * people$A[, type], paste0(type, 1:30))
    }
    fit <- quickFit(x, 6, search = "bundles")
    expectSuspect(fit, quality, "broad gradient")
    expect_gt(worstTracking(fit, people$A), 0.97)
})

test_that("one source too many takes nothing from the others", {
    fit <- quickFit(designed$X, 4)
    expect_equal(
        sourceTable(fit)$suspect,
        c(NA, NA, NA, "does not stand out from the noise")
    )
    shares <- mixingProportions(fit)
    expect_equal(max(shares[, 4]), 0)
    expect_lt(rmse(aligned(shares[, 1:3], designed$A), designed$A), 0.04)
})

test_that("a real source that a design puts in one batch keeps its share", {
    run <- rep(1:2, 8)
    mixing <- cbind(
        proportions(designed$A[, 1:2], 1) * c(0.9, 0.5)[run], c(0.1, 0.5)[run]
    )
    fit <- quickFit(k = 3, SummarizedExperiment::SummarizedExperiment(
        simulated(mixing = mixing, snr = 40)$X,
        colData = data.frame(batch = run)
    ))
    expect_match(sourceTable(fit)$suspect[[follower(fit, run)]], "batch")
    expect_lt(shareError(fit, mixing), 0.04)
})

test_that("a source must recur in half of the halves", {
    suspects <- .suspects(people$A, .readMixtures(people$X), list(
        recurrence = c(1, 0.5, 0.45, 0)
    ))
    expect_equal(grepl("does not recur", suspects), c(FALSE, FALSE, TRUE, TRUE))
})

test_that("many small batches do not explain a source by chance", {
    pairs <- rep(1:12, 2)
    explained <- seeded(replicate(200, .inGroups(rnorm(24), pairs)))
    expect_lt(abs(mean(explained)), 0.1)
})

test_that("two sources always keep their shares", {
    expect_equal(.atLeastTwo(c(FALSE, FALSE, TRUE)), c(TRUE, FALSE, TRUE))
    expect_equal(.atLeastTwo(c(FALSE, TRUE, TRUE)), c(FALSE, TRUE, TRUE))
})

test_that("a source that one sample lacks does not rest on it", {
    pattern <- c(0, seeded(rlnorm(23, sdlog = 0.05)))
    expect_lt(.inOneSample(pattern), 0.1)
    expect_gt(.inOneSample(2 - pattern), 0.5)
})

test_that("a suspect stays one when the fit is polished", {
    spike <- c(20, rep(0.01, 15))
    fit <- quickFit(withBundle(designed$X, spike, level = mean(designed$X)), 4)
    expectSuspect(reestimate(fit), spike, "one sample")
})

test_that("a real source that a design puts in one sample keeps its share", {
    mixing <- cbind(proportions(designed$A[, 1:2], 1), 0)
    mixing[1, ] <- c(0.2, 0.2, 0.6)
    fit <- quickFit(simulated(mixing = mixing, snr = 40)$X, 3)
    expect_match(sourceTable(fit)$suspect[[3]], "one sample")
    expect_lt(shareError(fit, mixing), 0.08)
})

test_that("a suspect does not take the place of a fainter type", {
    male <- rep(c(3, 0.03), 12)
    x <- withBundle(people$X, male, paste0("y", 1:20), level = 3000)
    fit <- quickFit(x, 4, search = "bundles")
    expect_equal(sourceTable(fit)$suspect, rep(NA_character_, 4))
    expect_gt(worstTracking(fit, people$A), 0.97)
})
