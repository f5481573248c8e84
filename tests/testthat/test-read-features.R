truth <- smallCounts()
symbols <- c("TP53", "HLA-A", "NKX2-1", "7SK")
ensembl <- sprintf("ENSG%011d", 1:4)
entrez <- c("7157", "3105", "7080", "125050")

test_that("other spellings of a name are matched, either way round", {
    pairs <- list(
        list(symbols, tolower(symbols)), list(symbols, make.names(symbols)),
        list(symbols, paste0(" ", symbols, "\u00a0")),
        list(entrez, make.names(entrez)), list(entrez, paste0(entrez, "_at")),
        list(ensembl, paste0(ensembl, ".", 9:12)),
        list(ensembl, paste0("gene:", ensembl)),
        list(paste0(ensembl, ".1"), paste0(ensembl, ".2")),
        list(ensembl, paste0(ensembl, "_at")),
        list(symbols, paste0(symbols, "_", 1:2)),
        list(c("cg00000029", "cg00000108"), c("cg00000029_TC21", "cg00000108"))
    )
    for (pattern in c("%s|%s", "%s_%s", "%s (%s)", "%s:%s")) {
        for (id in list(ensembl, entrez)) {
            joined <- sprintf(pattern, symbols, id)
            pairs <- c(pairs, list(
                list(symbols, joined), list(id, joined),
                list(symbols, make.names(joined)),
                list(symbols, sprintf(pattern, id, symbols))
            ))
        }
    }
    for (pair in pairs) {
        expect_equal(.respell(pair[[1]], pair[[2]]), pair[[2]])
        expect_equal(.respell(pair[[2]], pair[[1]]), pair[[1]])
    }
})

test_that("features that differ are never merged", {
    none <- NA_character_
    expect_equal(.respell(c("abc", "Abc"), c("ABC", "Abc")), c(none, "Abc"))
    expect_equal(.respell(ensembl[1], paste0(ensembl[1], c(".1", ".2"))), none)
    expect_equal(.respell("AC004556.1", c("AC004556.3", symbols)), none)
    expect_equal(.respell("NKX2", make.names(symbols)), none)
    expect_equal(.respell("1053", c("1053_at", "1007_s_at")), none)
    expect_equal(.respell("3", paste0("gene_", 1:9)), none)
    clones <- paste0("AC00455", 1:3, ".1")
    expect_equal(.respell(clones, c("AC004551.2", symbols)), rep(none, 3))
    other <- matrix(0, 4, 1, dimnames = list(c("tp53", "TP53", "7sk", "7Sk")))
    pairs <- suppressWarnings(suppressMessages(
        .matchFeatures(symbols, other, "other")
    ))
    expect_equal(pairs, list(own = 1, other = 2))
})

test_that("the overlap is reported, and too small a one is named", {
    ids <- rownames(truth$X)
    upper <- `rownames<-`(truth$S, toupper(ids))
    expect_message(.matchFeatures(ids, upper, "S"), "such as GENE1 to Gene1")
    rownames(upper)[-(1:30)] <- paste0("other", 31:600)
    expect_warning(suppressMessages(.matchFeatures(ids, upper, "S")), "only 30")
    expect_no_warning(suppressMessages(.matchFeatures(ids, upper[1:30, ], "S")))
    expect_error(.matchFeatures(ids, t(truth$S), "S"), "transposed")
})

test_that("a reference is read as data are", {
    data <- .readMixtures(truth$X)
    read <- function(x) suppressMessages(.readProfiles(x, "sources", data))
    colnames(truth$S) <- types <- c("T", "B", "NK")
    expect_equal(read(t(truth$S)), truth$S)
    expect_equal(read(data.frame(type = types, t(truth$S))), truth$S)
    expect_equal(read(cbind(truth$S, p.value = 1:600 / 601)), truth$S)
})

test_that("markers come in any of their usual shapes", {
    data <- .readMixtures(truth$X)
    rowsOf <- function(x) suppressMessages(.knownMarkers(x, data))$markers
    expected <- list(b = 1:3, a = 19:20)
    sets <- lapply(expected, function(rows) paste0("Gene", rows))
    long <- stack(sets)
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
