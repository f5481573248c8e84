test_that("the matching is the best of all permutations", {
    withr::local_seed(1)
    for (k in rep(1:5, 4)) {
        a <- matrix(rnorm(4 * k), 4)
        b <- matrix(rnorm(4 * k), 4)
        orders <- permutations(k)
        means <- apply(orders, 1, function(order) {
            mean(mapply(angleBetween, asplit(a, 2), asplit(b, 2)[order]))
        })
        matching <- matchSources(a, b)
        expect_equal(matching$index, orders[which.min(means), ])
        expect_equal(matching$angle, min(means))
        expect_equal(mixingAccuracy(a, b), 1 - min(means) / pi)
    }
})

test_that("source accuracy is the mean correlation of the pairs", {
    withr::local_seed(2)
    s <- matrix(rexp(300), 100)
    t <- 5 * s[, c(3, 1, 2)] + rnorm(300)
    expect_equal(sourceAccuracy(s, t), mean(diag(cor(s, t[, c(2, 3, 1)]))))
    expect_equal(sourceAccuracy(s, t, 1:3), mean(diag(cor(s, t))))
    expect_equal(sourceAccuracy(s, cbind(s[, 1:2], 7)), 2 / 3)
    expect_error(sourceAccuracy(s, t, c(1, 1, 2)), "once")
    expect_error(matchSources(s, t[, 1:2]), "100 x 3 and 100 x 2")
})
