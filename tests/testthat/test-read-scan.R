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

truth <- smallCounts(12)
x <- truth$X

test_that("missing values are counted, and infinite ones refused", {
    gappy <- replace(x, seeded(sample(length(x), 720)), NA)
    expect_message(
        fit <- seeded(cam(gappy, 3, verbose = FALSE)),
        "of 600 features have missing values \\(720 in all"
    )
    expect_lt(shareError(fit, truth$A), 0.04)
    expect_equal(is.na(residuals(fit)), is.na(gappy))
    expect_error(sectorCluster(gappy), "missing values in .* Gene")
    expect_error(cam(replace(x, c(3, 9), -Inf)), "2 rows: Gene3, Gene9")
})

test_that("empty and duplicated samples are named", {
    expect_error(cam(cbind(x, blank = 0)), "only zeros.*: blank")
    expect_error(cam(cbind(x, lost = NA)), "missing values: lost")
    doubled <- cbind(x, copy = x[, 2])
    expect_warning(shares <- sharesOf(doubled), "copy = sample2")
    expect_equal(shares[13, ], shares[2, ])
    expect_error(cam(x[, c(1, 1)]), "All the samples are identical")
})

test_that("an empty sample passes where samples are fitted one by one", {
    withEmpty <- cbind(x, zero = 0, lost = NA)
    said <- capture_messages(data <- .readMixtures(withEmpty, emptyOk = TRUE))
    expect_match(said, "2 samples .*: zero, lost")
    expect_equal(data$totals, c(unname(colSums(x)), 0, 0))
    expect_equal(which(data$empty), 13:14)
    expect_false(any(.asData(cbind(c(1, -1), 1:2))$empty))
    expect_error(.readMixtures(0 * x, emptyOk = TRUE), "only zeros")
})

test_that("a transposed table is pointed out, and spots of tissue are not", {
    withr::local_seed(1)
    expect_warning(.readMixtures(t(x)), "12 rows .* 600 columns")
    kind <- c(3, 3, rep(1:2, 200))
    depth <- rlnorm(402, 8, 0.6)
    means <- .scaleColumns(proportions(truth$S[1:150, kind], 2), depth)
    expect_silent(.readMixtures(matrix(rpois(length(means), means), 150)))
})
