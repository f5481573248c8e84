people <- cohort()
designed <- simulated(nSamples = 16)

searchLine <- function(fit) {
    gsub("\\s+", " ", paste(utils::capture.output(fit), collapse = " "))
}

test_that("the data choose the search, and the result says why", {
    for (seed in 1:3) {
        expect_match(
            searchLine(quickFit(cohort(seed = seed)$X, 4)),
            "Search: bundles, as .* like a cohort .* above"
        )
        expect_match(
            searchLine(quickFit(simulated(nSamples = 24, seed = seed)$X, 3)),
            "Search: cone, as .* like a designed mixture .* not above"
        )
    }
})

test_that("neither noise, depth nor one bad sample makes a cohort", {
    noisy <- simulated(nSamples = 16, snr = 10)$X
    deep <- sweep(designed$X, 2, rep(c(1, 4, 20, 2), 4), "*")
    spoilt <- designed$X
    spoilt[, 1] <- spoilt[, 1] * seeded(rlnorm(nrow(spoilt), sdlog = 0.7))
    for (x in list(noisy, deep, spoilt)) {
        expect_equal(.chooseSearch("auto", readQuietly(x), 3)$name, "cone")
    }
})

test_that("the user can overrule the choice", {
    cone <- quickFit(people$X, 4, search = "cone")
    expect_match(searchLine(cone), "Search: cone, as asked")
    expect_lt(worstTracking(cone, people$A), 0.8)
    bundles <- quickFit(designed$X, 3, search = "bundles")
    expect_match(searchLine(bundles), "Search: bundles, as asked")
    cors <- cor(relativeAbundance(bundles), designed$A)
    expect_gt(min(apply(cors, 2, max)), 0.9)
})

test_that("small or signed data go to the cone", {
    reason <- function(x) .chooseSearch("auto", readQuietly(x), NULL)$reason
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
