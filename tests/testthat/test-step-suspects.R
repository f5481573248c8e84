designed <- simulated(nSamples = 16)

# The reason to suspect a source that follows `pattern`.
reasonFor <- function(pattern, x = designed$X, ...) {
    .suspects(matrix(pattern), .readMixtures(x), list(...))
}

# The source that follows `pattern` is suspect, and has an abundance but takes
# no share from the others.
expectInDesign <- function(pattern, reason) {
    x <- withBundle(designed$X, pattern, paste0("odd", 1:12), mean(designed$X))
    fit <- quickFit(x, 4)
    source <- follower(fit, pattern)
    expect_match(sourceTable(fit)$suspect[[source]], reason)
    expect_gt(cor(relativeAbundance(fit)[, source], pattern), 0.9)
    shares <- mixingProportions(fit)
    expect_equal(max(shares[, source]), 0)
    expect_lt(rmse(aligned(shares[, -source], designed$A), designed$A), 0.04)
    invisible(fit)
}

test_that("a source that rests on one sample gets no share, even polished", {
    spike <- c(20, rep(0.01, 15))
    fit <- reestimate(expectInDesign(spike, "one sample"))
    expect_match(sourceTable(fit)$suspect[[follower(fit, spike)]], "one sample")
})

test_that("a source that one sample lacks does not rest on it", {
    pattern <- c(0, seeded(rlnorm(15, sdlog = 0.05)))
    expect_identical(reasonFor(pattern), NA_character_)
    expect_match(reasonFor(2 - pattern^0.1), "one sample")
})

test_that("two-valued features are like sex if they are few", {
    male <- rep(c(3, 0.03), 8)
    expectInDesign(male, "sex")
    expect_identical(reasonFor(male, slight = FALSE), NA_character_)
})

test_that("a source may follow the column `batch`, but not by chance", {
    inBatches <- function(run) {
        SummarizedExperiment::SummarizedExperiment(
            designed$X,
            colData = data.frame(Batch = run)
        )
    }
    run <- rep(1:4, 4)
    expect_match(reasonFor(c(0.3, 1, 2, 3)[run], inBatches(run)), "batch")
    explained <- seeded(replicate(200, .inGroups(rnorm(24), rep(1:12, 2))))
    expect_lt(abs(mean(explained)), 0.1)
})

test_that("a source follows depth only if the depths differ widely", {
    atDepth <- function(depth) sweep(proportions(designed$X, 2), 2, depth, "*")
    depth <- seq(1, 4, length.out = 16)
    expect_match(reasonFor(1 / depth, atDepth(depth)), "depth")
    expect_identical(reasonFor(1 / depth, atDepth(depth + 10)), NA_character_)
})

test_that("a source must recur in half of the halves of the features", {
    expect_identical(reasonFor(1:16, recurrence = 0.5), NA_character_)
    expect_match(reasonFor(1:16, recurrence = 0.45), "does not recur")
})

test_that("one source too many takes nothing from the others", {
    fit <- quickFit(designed$X, 4)
    expect_equal(is.na(sourceTable(fit)$suspect), c(TRUE, TRUE, TRUE, FALSE))
    shares <- mixingProportions(fit)
    expect_equal(max(shares[, 4]), 0)
    expect_lt(rmse(aligned(shares[, 1:3], designed$A), designed$A), 0.04)
})

test_that("a real source that a design puts in one sample keeps its share", {
    mixing <- cbind(proportions(designed$A[, 1:2], 1), 0)
    mixing[1, ] <- c(0.2, 0.2, 0.6)
    fit <- quickFit(simulated(mixing = mixing, snr = 40)$X, 3)
    expect_match(sourceTable(fit)$suspect[[3]], "one sample")
    expect_lt(shareError(fit, mixing), 0.08)
})

test_that("two sources always keep their shares", {
    expect_equal(.atLeastTwo(c(FALSE, FALSE, TRUE)), c(TRUE, FALSE, TRUE))
    expect_equal(.atLeastTwo(c(FALSE, TRUE, TRUE)), c(FALSE, TRUE, TRUE))
})
