genes <- c(unique(unlist(.catalogueSources()$genes)), paste0("other", 1:9000))
known <- .catalogueSets(
    list(genes = .genesNamedBy(genes), usable = seq_along(genes))
)
nameOf <- function(...) .nameSets(lapply(list(...), match, genes), known)

test_that("the other sources' tissue decides between related types", {
    shared <- intersect(catalogued("Microglia"), catalogued("Macrophage"))
    expect_equal(nameOf(shared, catalogued("Astrocyte"))$best[[1]], "Microglia")
    expect_equal(nameOf(shared, catalogued("Acinar"))$best[[1]], "Macrophage")
})

test_that("weaker markers name a type, and are not listed to measure it", {
    naive <- c("CCR7", "LEF1", "TCF7")
    expect_equal(nameOf(naive)$best, "T")
    expect_false(any(naive %in% catalogued("T")))
})

test_that("genes that trail in a bundle do not name it", {
    others <- paste0("other", 1:10)
    family <- catalogued("Ribosomal")[1:15]
    cells <- catalogued("B")[1:3]
    matches <- nameOf(
        c(family, others), c(family[1:2], others, family[-(1:2)]),
        c(cells[[1]], others, cells[-1], family), c(others, cells)
    )
    expect_equal(matches$best, c("Ribosomal", NA, "B", NA))
})

test_that("two genes name nothing, and a tie keeps only what is agreed", {
    three <- function(...) unlist(lapply(lapply(c(...), catalogued), head, 3))
    matches <- nameOf(
        c("CD3D", "CD3G"), three("B", "NK"), three("Mast", "Hypoxia")
    )
    expect_equal(matches$good, c(FALSE, TRUE, TRUE))
    expect_equal(matches$tied, c(FALSE, TRUE, TRUE))
    expect_equal(matches$kind, c(NA, "cell type", NA))
})
