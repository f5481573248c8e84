symbols <- c("TP53", "HLA-A", "NKX2-1", "7SK")
ensembl <- sprintf("ENSG%011d", 1:4)
entrez <- c("7157", "3105", "7080", "125050")
meant <- function(names, ids) {
    pairs <- .matchNames(names, ids)
    ids[pairs$row[order(pairs$name)]]
}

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
        expect_equal(meant(pair[[1]], pair[[2]]), pair[[2]])
        expect_equal(meant(pair[[2]], pair[[1]]), pair[[1]])
    }
})

test_that("features that differ are never matched", {
    expect_equal(meant(c("abc", "Abc"), c("ABC", "Abc")), "Abc")
    worm <- sprintf("Y%dA", 1:9)
    clones <- paste0("AC00455", 1:3)
    for (pair in list(
        list(paste0(worm, ".2"), paste0(worm, ".3")),
        list(worm, paste0(worm, ".2")),
        list(paste0(clones, ".1"), paste0(clones, ".2")),
        list("NKX2", make.names(symbols)), list("3", paste0("gene_", 1:9)),
        list("1053", c("1053_at", "1007_s_at"))
    )) {
        expect_length(meant(pair[[1]], pair[[2]]), 0)
    }
})

test_that("a name stands for every row that has it", {
    joined <- paste0(ensembl, "|", symbols[c(1, 2, 1, 3)])
    expect_equal(meant("TP53", joined), joined[c(1, 3)])
})
