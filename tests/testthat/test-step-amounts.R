truth <- simulated(nFeatures = 1000)
sharesBy <- function(x, sources = truth$S) {
    mixingProportions(suppressMessages(camGuided(x, sources = sources)))
}

test_that("features that take most of the reads do not move the shares", {
    sources <- rbind(truth$S, HBA = c(50, 1, 1), HBB = c(200, 2, 2))
    expect_lt(rmse(sharesBy(withGlobins(truth$X), sources), truth$A), 0.015)
})

test_that("another platform's factors and background are withstood", {
    errors <- seeded(replicate(3, {
        rmse(sharesBy(truth$X * rlnorm(1000) + 20), truth$A)
    }))
    expect_lt(median(errors), 0.08)
})

test_that("shallow counts do as well as by maximum likelihood, in any unit", {
    counts <- shallowCounts(truth$X, 500)
    profiles <- proportions(truth$S, 2)
    best <- matrix(1 / 3, 12, 3)
    for (step in 1:200) {
        ratio <- counts / tcrossprod(profiles, best)
        best <- proportions(best * crossprod(ratio, profiles), 1)
    }
    shares <- sharesBy(counts)
    expect_lt(rmse(shares, truth$A), 1.25 * rmse(best, truth$A))
    expect_equal(sharesBy(proportions(counts, 2) * 1e6), shares)
})

test_that("profiles with tied values give one fit in any order of the rows", {
    rounded <- round(truth$S / 200)
    x <- truth$X * seeded(rlnorm(1000))
    expect_equal(
        sharesBy(x[1000:1, 12:1], rounded[seeded(sample(1000)), ])[12:1, ],
        sharesBy(x, rounded)
    )
})

test_that("threads do not change the fit", {
    profiles <- otherStudy(truth$S)
    fits <- lapply(1:2, function(n) {
        quietGuided(truth$X, sources = profiles, nThreads = n)
    })
    expect_identical(mixingMatrix(fits[[1]]), mixingMatrix(fits[[2]]))
})

test_that("exact mixtures are recovered, with absent sources and gaps", {
    shares <- proportions(replace(truth$A, 1:3, 0), 1)
    x <- tcrossprod(truth$S, shares)
    x[seeded(sample(length(x), 500))] <- NA
    expect_equal(sharesBy(x), shares, tolerance = 1e-4)
})

test_that("beta values withstand compression and faulty probes", {
    betas <- betaMixtures()
    x <- 0.1 + 0.8 * betas$X
    x[seq(1, 600, by = 20), ] <- seeded(runif(30))
    expect_lt(rmse(sharesBy(x, betas$S), betas$A), 0.01)
    percent <- quietGuided(100 * x, sources = betas$S)
    expect_equal(mixingProportions(percent), sharesBy(x, betas$S))
    expect_equal(sourceMatrix(percent), 100 * betas$S)
    expect_warning(sharesBy(x, 1e4 * betas$S), "as beta values")
})

test_that("beta profiles that add up to a constant need no intercept", {
    betas <- betaMixtures()
    profiles <- 0.9 - 0.8 * diag(3)[rep(1:3, 200), ]
    dimnames(profiles) <- dimnames(betas$S)
    x <- tcrossprod(profiles, betas$A) + seeded(rnorm(12000, sd = 0.01))
    expect_lt(rmse(sharesBy(x, profiles), betas$A), 0.005)
})

test_that("profiles per cell give the same fit as profiles per million", {
    profiles <- otherStudy(truth$S)
    content <- c(0.1, 1, 5)
    perCell <- quietGuided(truth$X, sources = sweep(profiles, 2, content, "*"))
    signal <- mixingProportions(perCell, content = 1 / content)
    expect_equal(signal, sharesBy(truth$X, profiles), tolerance = 1e-6)
})
