samplesCalled <- function(ids, annotation = data.frame()) {
    list(
        values = matrix(0, 1, 6, dimnames = list(NULL, ids)),
        sampleData = annotation
    )
}
ids <- c("b-1", "a 2", "3c", "d", "e", "f")
named <- samplesCalled(ids)
shuffle <- c(4, 6, 1, 3, 2, 5)

# `dose` is 10 times the sample's place, so a wrong match shows.
expectMatched <- function(table, data = named) {
    expect_silent(found <- .perSampleTable(table, data, "data"))
    testthat::expect_equal(found[, "dose"], 1:6 * 10, ignore_attr = TRUE)
}
expectRefused <- function(table, pattern, data = named) {
    testthat::expect_error(
        .perSampleTable(table, data, "data"), pattern,
        class = "conemix_argument_error"
    )
}
dose <- shuffle * 10

test_that("rows go by name in any spelling, and else by position", {
    for (names in list(ids, toupper(ids), make.names(ids))) {
        expectMatched(data.frame(dose, row.names = names[shuffle]))
        expectMatched(data.frame(dose, file = factor(names[shuffle])))
        expectMatched(cbind(dose = setNames(dose, names[shuffle])))
    }
    expectMatched(data.frame(dose = c(0, dose), id = c("z", ids[shuffle])))
    expectMatched(data.frame(dose = 1:6 * 10, arm = c("d", "x")))
    expectMatched(
        data.frame(dose = 1:6 * 10, row.names = letters[6:1]),
        samplesCalled(NULL)
    )
})

test_that("what could be matched in two ways, or in none, is refused", {
    table <- data.frame(dose, id = ids[shuffle])
    expectRefused(table[-1, ], "no row for sample d")
    expectRefused(table[c(1, 1:6), ], "d names more than one")
    expectRefused(`rownames<-`(table, ids), "different orders")
    expectRefused(table[6:1, "dose", drop = FALSE], "another order")
    expectRefused(table[-1, "dose", drop = FALSE], "has 5 rows")
    expectRefused(data.frame(dose, row.names = 1:6 + 0.5), "none in common")
    expectRefused(table[-3, ], "b-1", samplesCalled(replace(ids, 2, "b-1")))
})

test_that("numbers name the samples unless they could count the rows", {
    counted <- samplesCalled(shuffle)
    inOrder <- data.frame(dose = 1:6 * 10)
    expectMatched(inOrder, counted)
    expectMatched(cbind(inOrder, run = shuffle), counted)
    expectMatched(cbind(inOrder, run = 1:6, sample = shuffle)[6:1, ], counted)
    expectRefused(cbind(inOrder, run = 1:6), "only a count", counted)
    expectRefused(cbind(inOrder, run = factor(1:6)), "only a count", counted)
    expectRefused(data.frame(inOrder, row.names = 1:6), "only a count", counted)
    expectRefused(cbind(inOrder, ID = 1:6), "only a count", counted)
    expectMatched(cbind(inOrder, ID = 1:6))
    expectMatched(cbind(inOrder, ID = shuffle)[6:1, ], counted)
    expectMatched(data.frame(inOrder, row.names = as.integer(shuffle)), counted)
    barcodes <- c(7L, 12L, 300L, 41L, 100000L, 9L)
    for (spelling in c("%d", "X%d", "%06d")) {
        data <- samplesCalled(sprintf(spelling, barcodes))
        expectMatched(data.frame(dose, row.names = barcodes[shuffle]), data)
        expectMatched(data.frame(dose, code = barcodes[shuffle] + 0), data)
    }
})

test_that("a vector follows the same rule, or names a column", {
    of <- function(value, data = named) .perSample(value, data, "group")
    expect_identical(of(setNames(c(dose, 0), c(ids[shuffle], "z"))), 1:6 * 10)
    expect_identical(of(S4Vectors::Rle(dose)), dose)
    expect_identical(of("dose", samplesCalled(ids, data.frame(dose))), dose)
    lookedUp <- c(x = 1, y = 2)[rep(c("x", "y"), 3)]
    expect_silent(of(lookedUp))
    expect_warning(of(setNames(dose, 11:16)), "matched by position")
    expect_error(of(setNames(dose, c("z", ids[-1]))), "no row for sample b-1")
    expect_error(of("dose"), "must name a column")
})
