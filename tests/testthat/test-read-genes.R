genesOf <- function(ids, ...) {
    values <- matrix(0, length(ids), dimnames = list(ids, NULL))
    genes <- .catalogueGenes(list(values = values, ...))
    as.character(genes$symbol)[match(seq_along(ids), genes$row)]
}

test_that("genes are known by every kind of id", {
    spellings <- list(
        present = c("CD3D", "JCHAIN", "MT-CO1"),
        former = c("CD3D", "IGJ", "MT.CO1"),
        lower = c("cd3d", "igj", "mt-co1"),
        mouse = c("Cd3d", "Igj", "mt-Co1"),
        ensembl = paste0("ENSG00000", c("167286.9", "132465", "198804.2")),
        mouseEnsembl = paste0("ENSMUSG000000", c(32094, 67149, 64351)),
        entrez = c("915", "3512", "4512"),
        joined = c("CD3D|915", "IGJ|3512", "MT-CO1|4512"),
        both = paste0(
            "ENSG00000", c("167286_CD3D", "132465_IGJ", "198804_COX1")
        ),
        labelled = paste0(c("CD3D", "IGJ", "MT-CO1"), "_HUMAN")
    )
    for (ids in spellings) {
        expect_equal(genesOf(c(ids, "100287102")), c(spellings$present, NA))
    }
    expect_equal(genesOf(c("Lyz2", "Trf", "Hbb-bt")), c("LYZ", "TF", "HBB"))
})

test_that("row numbers, versions and outdated names are no genes", {
    for (ids in list(1:5000, seq(5, 60000, 10), c("AC1.915", "915", "f2"))) {
        expect_true(all(is.na(genesOf(ids))))
    }
    expect_equal(genesOf(c("IGJ", "JCHAIN")), c(NA, "JCHAIN"))
    expect_null(.catalogueGenes(list(values = diag(2))))
})

test_that("probes are known by the container's symbols", {
    aliases <- list(band = c("1q", "TF", "2p"), symbol = c("CD3D", NA, "ALB"))
    probes <- paste0(915:917, "_at")
    expect_equal(genesOf(probes, aliases = aliases), aliases$symbol)
    unknown <- genesOf(probes, reading = list(annotation = "noSuchArray"))
    expect_equal(unknown, rep(NA_character_, 3))
})

test_that("the table of ids covers the catalogue", {
    ids <- .readExtdata("marker-ids.tsv")
    expect_setequal(ids$symbol, unlist(.catalogueSources()$genes))
})

test_that("any id of a catalogue's gene finds its row, in every call", {
    x <- smallCounts()$X
    ids <- .readExtdata("marker-ids.tsv")
    symbols <- lapply(c(T = "T", B = "B", NK = "NK"), catalogued)
    ensembl <- lapply(symbols, function(own) {
        sub(" .*", "", ids$ensembl[match(own, ids$symbol)])
    })
    rows <- seq_along(unlist(symbols))
    bySymbol <- byEnsembl <- x
    rownames(bySymbol)[rows] <- unlist(symbols)
    rownames(byEnsembl)[rows] <- unlist(ensembl)
    shares <- function(...) mixingProportions(suppressMessages(camGuided(...)))
    right <- shares(bySymbol, symbols)
    expect_equal(shares(byEnsembl, symbols), right)
    expect_equal(shares(bySymbol, ensembl), right)
    expect_equal(readQuietly(byEnsembl, exclude = "CD3G")$excluded, 2)
})
