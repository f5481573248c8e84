truth <- smallCounts()
data <- .readMixtures(truth$X)
rowsOf <- function(x) {
    lapply(suppressMessages(.knownMarkers(x, data))$markers, sort)
}
expected <- list(b = 1:3, a = 19:20)
sets <- lapply(expected, function(rows) paste0("Gene", rows))
long <- stack(sets)

test_that("markers come in any of their usual shapes", {
    seurat <- data.frame(
        p_val = 0, avg_log2FC = c(1:5, -2), pct.1 = 0.9,
        cluster = rep(c("b", "a"), each = 3), gene = c(long$values, "Gene7")
    )
    flags <- sapply(sets, function(set) long$values %in% set)
    for (markers in list(
        long, as.matrix(long), setNames(long[2:1], c("V1", "V2")), seurat,
        data.frame(b = sets$b, a = c(sets$a, "")), lapply(sets, toupper),
        data.frame(type = long$ind, row.names = long$values),
        data.frame(cell = names(sets), genes = sapply(sets, toString)),
        `rownames<-`(flags, long$values), lapply(sets, c, "Gene99")
    )) {
        expect_equal(rowsOf(markers), expected)
    }
    expect_true(.isFeatureSets(seurat))
    expect_false(.isFeatureSets(data.frame(long$values, liver = 1:5 / 3)))
    expect_false(.isFeatureSets(data.frame(truth$S, type = "coding")))
    expect_message(.knownMarkers(lapply(sets, c, "Gene99"), data), "Gene99")
    expect_error(rowsOf(list(a = "Gene1", b = sets$b)), "Every marker of a")
    skip_if_not_installed("GSEABase")
    expect_equal(rowsOf(GSEABase::GeneSet(sets$b, setName = "b")), expected[1])
    expect_equal(rowsOf(GSEABase::GeneSet(sets$b)), list(set1 = 1:3))
})

test_that("stacking tables does not change their genes", {
    part <- function(rows, change, cluster) {
        gene <- paste0("Gene", rows)
        data.frame(avg_log2FC = change, cluster, gene, row.names = gene)
    }
    b <- part(c(1:3, 19:20), c(1, 1, 1, -1, -1), "b")
    a <- part(19:20, 1, "a")
    expect_equal(rowsOf(rbind(b, a)), expected)
    expect_equal(rowsOf(rbind(b = b, a = a)[-3]), expected)
    # Without a column of genes, Gene1001 can only be Gene100 again.
    stacked <- rbind(part(c(1, 100), c(1, -1), "b"), part(100, 1, "a"))
    expect_equal(rowsOf(stacked[-3]), list(b = 1, a = 100))
})

test_that("the row numbers of a filtered table are no Entrez IDs", {
    rownames(data$values) <- c(1:300, 1e6 + 1:300)
    table <- data.frame(gene = 1e6 + 1:5, cluster = c("a", "b")[c(1, 1:2, 1:2)])
    rows <- suppressMessages(.knownMarkers(table[-1, ], data))$markers
    expect_equal(lapply(rows, sort), list(a = c(302, 304), b = c(303, 305)))
})

test_that("the catalogue's rows are markers, even if a type is not found", {
    table <- data.frame(
        tissue = "blood", source = long$ind, feature = long$values,
        kind = "cell type", lineage = "immune"
    )
    expect_silent(.knownMarkers(table, data))
    table <- rbind(table, transform(table[1, ], source = "c", feature = "HBB"))
    expect_warning(expect_equal(rowsOf(table), expected), "No marker of c")
})

test_that("of a table of all the features, the best are the markers", {
    fit <- suppressMessages(camGuided(truth$X, sources = truth$S))
    table <- markerTable(fit, nBoot = 0)
    best <- lapply(markerFeatures(fit, n = 30), match, rownames(truth$X))
    expect_equal(rowsOf(table), lapply(best, sort))
    whole <- split(table$feature, table$source)
    expect_match(capture_messages(.knownMarkers(whole, data)), "too many")
})

test_that("a signature matrix in the place of markers points to sources", {
    expect_error(.knownMarkers(truth$S, data), "sources =")
})

test_that("the statistics of a table of markers are no profiles", {
    scanpy <- data.frame(
        group = long$ind, names = long$values, scores = 3.5, pvals = 0.01,
        logfoldchanges = 1.5, pct_nz_group = 0.9, auc = 0.8, avgExpr = 2.5
    )
    expect_true(.isFeatureSets(scanpy))
    expect_equal(rowsOf(scanpy), expected)
    tests <- data.frame(gene = long$values, logFC = 1.5, padj = 0.01)
    expect_error(readQuietly(tests), "only annotation")
})
