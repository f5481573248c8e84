people <- cohort()

bundlesIn <- function(x, ...) {
    data <- suppressMessages(.readMixtures(x))
    .searchBundles(data, .resolveControl(camControl(...), "refined", data), 1L)
}

# How well each column of `truth` is followed by its best bundle.
tracked <- function(bundles, truth) {
    apply(cor(bundles$abundance, truth), 2, max)
}

test_that("undetected features do not hide the types", {
    x <- rbind(unname(people$X), seeded(matrix(rpois(24 * 4000, 0.3), 4000)))
    expect_gt(min(tracked(bundlesIn(x, nSectors = 6), people$A)), 0.97)
})

test_that("markers are found in data too large to work on whole", {
    few <- cohort(nMarkers = 16, nSamples = 12)
    size <- 1.5 * .workingSize(12)
    steady <- seeded(logNormal(size, 12, 0.05) * rlnorm(size, 5))
    found <- bundlesIn(rbind(unname(few$X), steady), nSectors = 8)
    expect_gt(min(tracked(found, few$A)), 0.9)
})

test_that("samples beyond those that are searched get abundances", {
    many <- cohort(nSamples = .searchedSamples + 30, nFeatures = 500)
    found <- bundlesIn(many$X, nSectors = 4, nTrials = 1)
    expect_gt(min(tracked(found, many$A)), 0.95)
})

test_that("copies of one feature are no bundle", {
    odd <- seeded(rlnorm(24, sdlog = 0.6), 9)
    copies <- matrix(300 * odd, 30, 24, byrow = TRUE)
    rows <- unlist(bundlesIn(rbind(unname(people$X), copies))$members)
    expect_lte(sum(rows > nrow(people$X)), 1)
})

test_that("a type with many markers is one bundle", {
    rich <- cohort(nMarkers = 90, nFeatures = 2000)
    found <- bundlesIn(rich$X, nSectors = 8)
    expect_equal(unname(colSums(cor(found$abundance, rich$A) > 0.9)), rep(1, 4))
    expect_equal(anyDuplicated(unlist(found$members)), 0)
})

test_that("features that agree in half of the people recur less", {
    pattern <- seeded(rlnorm(24, sdlog = 0.8), 4)
    x <- withBundle(people$X, pattern, paste0("odd", 1:20))
    recurrence <- function(x) {
        found <- bundlesIn(x)
        found$evidence$recurrence[[which.max(cor(found$abundance, pattern))]]
    }
    expect_gt(recurrence(x), 0.9)
    odd <- startsWith(rownames(x), "odd")
    x[odd, 1:12] <- seeded(300 * logNormal(20, 12, 0.8))
    expect_lt(recurrence(x), 0.7)
})

test_that("the ends of a gradient are told from the types", {
    found <- bundlesIn(people$X, nSectors = 7)
    isType <- apply(cor(found$abundance, people$A), 1, max) > 0.9
    expect_equal(found$evidence$gradient, !isType)
})
