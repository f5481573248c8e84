truth <- smallCounts()
x <- truth$X
symbols <- rownames(x)
ensembl <- sprintf("ENSG%011d", seq_len(600))
tableOf <- function(ids, values = x, ...) {
    list(values = `rownames<-`(values, ids), aliases = list(...))
}
paired <- function(data, other) {
    suppressMessages(.pairFeatures(data, other, "other"))
}

test_that("an alias serves where the row names do not match", {
    data <- tableOf(ensembl, symbol = symbols)
    sets <- list(a = symbols[2:3], b = ensembl[9])
    expect_message(found <- .findSets(sets, data, "sets"), "data's \"symbol\"")
    expect_equal(found, list(a = 2:3, b = 9L))
    other <- tableOf(paste0("probe", 1:600), gene = rev(symbols))
    expect_equal(paired(data, other)$other, 600:1)
})

test_that("every verb finds features by the container's symbols", {
    se <- SummarizedExperiment::SummarizedExperiment(
        `rownames<-`(x, ensembl), rowData = data.frame(symbol = symbols)
    )
    markers <- split(symbols[1:54], rep(c("a", "b", "c"), each = 18))
    results <- lapply(list(se, x), function(input) {
        suppressMessages({
            fit <- camGuided(input, sources = truth$S, exclude = symbols[1:5])
            list(
                mixingProportions(fit), predict(fit, x[600:1, ]),
                identifySources(fit, markers),
                mixingProportions(camGuided(input, markers))
            )
        })
    })
    expect_equal(results[[1]], results[[2]], tolerance = 1e-6)
})

test_that("row numbers do not pass for Entrez IDs in silence", {
    entrez <- c("15", "920", "7157")
    unnamed <- tableOf(NULL)
    expect_error(.findFeatures(entrez, unnamed, "a"), "only row numbers")
    expect_message(.findFeatures(15, unnamed, "a"), "taken for row numbers")
    expect_length(.findFeatures(15, unnamed)$row, 0)
    expect_warning(.findFeatures(entrez, tableOf(2 * 1:600), "a"), "a subset")
    real <- tableOf(c(entrez, 1e5 + 1:597))
    expect_silent(.findFeatures(entrez, real, "a"))
    expect_error(paired(real, tableOf(1:99, x[1:99, ])), "shares no feature")
})

test_that("rows of one name are averaged by their level, on either side", {
    rows <- c(1:600, 1, 2)
    level <- rep(c(1, 1 / 3, 0), c(600, 1, 1))
    probes <- tableOf(symbols[rows], x[rows, ] * level)
    pairs <- paired(tableOf(symbols), probes)
    expect_equal(pairs$values[pairs$other, ], x * c(5 / 6, rep(1, 599)))
    pairs <- paired(probes, tableOf(symbols))
    expect_equal(pairs$values[pairs$other[c(1, 601)], 1] / x[1, 1], c(1.2, 0.4),
        ignore_attr = TRUE
    )
    expect_equal(pairs$weight[c(1:3, 601:602)], c(0.75, 1, 1, 0.25, 0))
})

test_that("an exact name is not averaged with another spelling", {
    other <- tableOf(c(symbols[-1], "GENE2"))
    expect_equal(paired(tableOf(symbols), other)$other, 1:599)
})

test_that("a table of all the pixels is paired with those in the mask", {
    image <- .readMixtures(array(x, c(20, 30, 8)), mask = 101:600)
    expect_equal(paired(image, tableOf(NULL))$other, 101:600)
})

test_that("the overlap is reported, and too small a one is named", {
    data <- tableOf(symbols)
    upper <- tableOf(toupper(symbols))
    said <- capture_messages(.pairFeatures(data, upper, "S"))
    expect_match(toString(said), "GENE1 to Gene1.*600 of 600")
    few <- tableOf(c(symbols[1:30], ensembl[-(1:30)]))
    expect_warning(paired(data, few), "only 30")
    expect_no_warning(paired(data, tableOf(symbols[1:30], x[1:30, ])))
    expect_error(paired(data, list(values = t(x))), "transposed")
})

test_that("features without a name are not one feature", {
    ids <- replace(symbols, 1:4, c("", "", "---", "---"))
    expect_equal(paired(tableOf(ids), tableOf(rev(ids)))$own, 5:600)
})
