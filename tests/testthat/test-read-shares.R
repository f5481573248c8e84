shares <- study(8, nFeatures = 150)$A
data <- list(
    values = t(shares), sampleData = data.frame(purity = unname(shares[, 1]))
)
read <- function(mixing) suppressMessages(.readMixing(mixing, data))

test_that("shares are proportions in any unit and layout", {
    expect_silent(.readMixing(100 * shares, data))
    short <- shares * rep_len(c(0.9, 0.97), 8)
    expect_message(.readMixing(short, data), "leave out up to 10%")
    table <- data.frame(Mixture = rownames(shares), shares, row.names = NULL)
    for (mixing in list(
        100 * shares, short, 100 * short, table[8:1, ], cbind(X = 1:8, table),
        data.frame(type = colnames(shares), t(shares[8:1, ]), row.names = NULL),
        cbind(table, `P-value` = 0, Correlation = 0.9, RMSE = 0.5, Total = 1),
        Matrix::Matrix(shares)
    )) {
        expect_equal(read(mixing), shares)
    }
})

test_that("what is no share stays as it is", {
    for (mixing in list(shares - 0.2, shares * 1:8, 5000 * shares)) {
        expect_silent(found <- .readMixing(mixing, data))
        expect_identical(found, mixing)
    }
    frames <- c(data, list(image = list(dim = c(3, 1))))
    expect_identical(.readMixing(0.9 * shares, frames), 0.9 * shares)
    expect_warning(read(cbind(shares, age = 41:48)), "add up without age")
})

test_that("one share alone leaves the rest to one more source", {
    right <- cbind(purity = shares[, 1], Other = 1 - shares[, 1])
    expect_message(.readMixing("purity", data), "Other")
    expect_equal(read("purity"), right)
    expect_equal(read(100 * right[8:1, 1, drop = FALSE]), right)
    expect_equal(read(cbind(purity = shares[, 1], ploidy = 2.5)), right)
    expect_equal(unname(read(rev(shares[, 1]))), unname(right))
})

test_that("a mixing table with gaps or garbled numbers is refused", {
    expect_error(read(replace(shares, 2, NA)), "missing.*sample s2")
    expect_error(read(0 * shares), "all zero")
    commas <- transform(data.frame(shares), b = sub("[.]", ",", b))
    expect_error(read(commas), "text in b", class = "conemix_input_error")
})

test_that("a solver's shares just below zero are zero", {
    mixed <- simulated(nFeatures = 600)
    shares <- proportions(replace(mixed$A, 1:2, 0), 1)
    solved <- replace(shares, 1:2, -1e-18)
    deep <- sweep(mixed$X, 2, 1:12, "*")
    fit <- quietGuided(deep, mixing = shares)
    rounded <- quietGuided(deep, mixing = solved)
    expect_equal(mixingMatrix(rounded), mixingMatrix(fit))
    calibrated <- function(...) {
        mixingProportions(suppressMessages(calibrateSources(fit, ...)))
    }
    expect_equal(calibrated(measured = solved), calibrated(measured = shares))
    expect_error(calibrated(measured = replace(shares, 1, -0.01)), "negative")
})
