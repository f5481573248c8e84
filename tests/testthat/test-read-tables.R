x <- signif(simulated(nFeatures = 300, nSamples = 5)$X, 6)
table <- data.frame(gene = rownames(x), x, row.names = NULL)
lines <- capture.output(write.csv(table, row.names = FALSE, quote = FALSE))
valuesOf <- function(table) suppressMessages(.readMixtures(table)$values)

readers <- list(utils::read.csv)
if (requireNamespace("data.table", quietly = TRUE)) {
    readers <- c(readers, data.table::fread)
}

test_that("an ID column names the features, and the rest is reported", {
    table$biotype <- factor("coding")
    table$notes <- NA
    messages <- capture_messages(.readMixtures(rbind(table, NA)))
    expect_match(messages[1], "1 empty column: notes")
    expect_match(messages[2], "1 empty row: 301")
    expect_match(messages[3], "\"gene\" names the rows.*annotation: biotype")
    expect_equal(valuesOf(rbind(table, NA)), x)
    expect_equal(valuesOf(as.data.frame(x)), x)
    expect_equal(unname(valuesOf(data.frame(counts = I(x)))), unname(x))
    skip_if_not_installed("tibble")
    expect_equal(valuesOf(tibble::as_tibble(table)), x)
})

test_that("files with empty rows and columns read as the clean matrix", {
    for (read in readers) {
        expect_equal(valuesOf(asCsv(c(paste0(lines, ","), ",,,,,,"), read)), x)
    }
})

test_that("numbers that arrived as text get their cause", {
    semicolons <- chartr(",.", ";,", lines)
    expect_error(cam(asCsv(semicolons, sep = ";")), "decimal commas")
    expect_error(cam(asCsv(chartr(",", ";", lines))), "separator")
    expect_error(cam(asCsv(c("Study 7,,,,,", lines))), "Row 1.*under a title")
    table$sample2[9] <- "#DIV/0!"
    expect_error(cam(table), "sample2.*#DIV/0!.* in row 9")
    table$sample2 <- factor(x[, 2])
    expect_error(cam(table), "as.numeric")
})

test_that("numeric annotation is not taken for a sample", {
    expect_equal(valuesOf(cbind(table, Length = 1:300)), x)
    expect_equal(valuesOf(cbind(x, entrez_id = 1:300)), x)
    numbered <- valuesOf(data.frame(X = 1:300, x, row.names = NULL))
    expect_equal(numbered, `rownames<-`(x, 1:300))
    ids <- data.frame(
        code = as.character(300:1), chr = "7", x, row.names = NULL
    )
    expect_equal(rownames(valuesOf(ids)), as.character(300:1))
})

test_that("thousands separators and a missing header are pointed out", {
    counts <- round(x * 3)
    misread <- data.frame(ifelse(counts < 1000, counts, counts / 1000))
    expect_warning(.readMixtures(misread), "thousands separator")
    expect_silent(.readMixtures(data.frame(round(x / 100 + 1, 3))))
    expect_warning(valuesOf(asCsv(lines[-1])), "\"feature1\".*header = FALSE")
})

test_that("further ID columns are aliases, and symbols may mostly repeat", {
    symbols <- paste0("G", rep(1:60, 5))
    data <- readQuietly(cbind(table, gene_name = symbols, biotype = "coding"))
    expect_equal(data$aliases, list(gene_name = symbols))
    table$gene <- symbols
    expect_equal(rownames(valuesOf(table)), symbols)
})
