# Shallow counts: many rows have the same maximum, the same sum, or even the
# same values in another order.
counts <- seeded(matrix(rpois(3000, rlnorm(500)), 500))
inOrder <- function(x) {
    data <- suppressMessages(.asData(x))
    .readRows(data$values, data$usable)[, data$distinct]
}

test_that("rows and samples get one order, in any order and any unit", {
    withr::local_seed(2)
    ranked <- apply(counts + runif(3000), 2, rank)
    gappy <- replace(counts, sample(3000, 100), NA)
    for (x in list(counts, ranked, gappy, counts - 1, counts[, c(1:6, 2)])) {
        expected <- inOrder(x)
        for (unit in c(1, 0.37, 1e150)) {
            other <- unit * x[sample(nrow(x)), sample(ncol(x))]
            expect_equal(inOrder(other) / unit, expected)
        }
    }
})

test_that("names order the rows that are identical", {
    rownames(counts) <- paste0("gene", seq_len(500))
    expect_equal(inOrder(counts[500:1, ]), inOrder(counts))
})

test_that("blocks give the order that the whole matrix gives", {
    withr::local_options(DelayedArray.auto.block.size = 8 * 6 * 70)
    expect_equal(inOrder(DelayedArray::DelayedArray(counts)), inOrder(counts))
})

test_that("the scan agrees with R on a matrix with gaps", {
    x <- seeded(matrix(rnorm(7500), 2500))
    x[c(1, 1500, 7500)] <- NA
    found <- .scanValues(x)
    expect_equal(found$largestInRow, apply(abs(x), 1, max, na.rm = TRUE))
    expect_equal(found$largestInColumn, apply(abs(x), 2, max, na.rm = TRUE))
    expect_equal(found$missingInRow, rowSums(is.na(x)))
    expect_equal(found$columnSum, colSums(x, na.rm = TRUE))
    expect_equal(found$range, range(x, na.rm = TRUE))
})
