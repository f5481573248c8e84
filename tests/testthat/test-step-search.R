people <- cohort()
designed <- simulated(nSamples = 16)

searchFor <- function(x, k = NULL, search = "auto") {
    .chooseSearch(search, readQuietly(x), k, list(upperBound = Inf))
}

test_that("the data choose the search, and say why", {
    expect_match(searchFor(people$X, 4)$reason, "like a cohort")
    expect_match(searchFor(designed$X)$reason, "like a designed mixture")
    expect_match(searchFor(spots()$X)$reason, "shallow counts")
})

test_that("neither noise, depth nor one bad sample makes a cohort", {
    noisy <- simulated(nSamples = 16, snr = 10)$X
    deep <- sweep(designed$X, 2, rep(c(1, 4, 20, 2), 4), "*")
    spoilt <- designed$X
    spoilt[, 1] <- spoilt[, 1] * seeded(rlnorm(nrow(spoilt), sdlog = 0.7))
    for (x in list(noisy, deep, spoilt)) {
        expect_equal(searchFor(x)$name, "cone")
    }
})

test_that("the user can overrule the choice", {
    expect_equal(searchFor(people$X, search = "cone")$name, "cone")
    expect_equal(searchFor(designed$X, search = "bundles")$name, "bundles")
})

test_that("small or signed data go to the cone", {
    reason <- function(x) searchFor(x)$reason
    expect_match(reason(people$X[, 1:7]), "too few to tell bundles")
    expect_match(reason(people$X[1:300, ]), "too few to tell bundles")
    expect_match(reason(people$X - 100), "negative values")
})

test_that("bundles are refused where they cannot work", {
    refused <- function(x, cause, ...) {
        expect_error(suppressMessages(cam(x, 2, search = "bundles", ...)),
            cause,
            class = "conemix_argument_error"
        )
    }
    refused(people$X - 100, "negative values")
    refused(people$X[, 1:3], "four distinct samples")
    refused(people$X[1:30, ], "too few for bundles")
    refused(people$X, "classic", method = "classic")
    expect_error(cam(people$X, search = "all"), "search")
})

test_that("methylation is judged alike from either end", {
    x <- cohort(nSamples = 50)$X
    variation <- function(betas) {
        data <- readQuietly(betas, valueType = "beta")
        .unexplainedVariation(.relativeDeviations(data), 7)
    }
    expect_equal(variation(x / (x + 900)), variation(900 / (x + 900)))
})
