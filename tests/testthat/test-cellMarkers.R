test_that("the catalogue is well formed", {
    markers <- cellMarkers()
    expect_named(markers, c(
        "source", "feature", "kind", "lineage", "tissue", "parent", "detail"
    ))
    expect_setequal(markers$kind, c("cell type", "programme", "technical"))
    expect_setequal(markers$lineage, c("immune", "stromal", "parenchymal", NA))
    expect_equal(markers$tissue == "any", markers$kind != "cell type")
    for (tissue in setdiff(markers$tissue, "any")) {
        genes <- markers$feature[markers$tissue %in% c(tissue, "any")]
        expect_equal(genes[duplicated(genes)], character(), label = tissue)
    }
})

test_that("subtypes follow their parents, and only on request", {
    expect_true(all(is.na(cellMarkers()$parent)))
    expect_setequal(
        setdiff(cellMarkers("blood", 2)$source, cellMarkers("blood")$source),
        c("CD4 T", "CD8 T", "Treg")
    )
    tissues <- .catalogueTissues()
    expect_setequal(cellMarkers(detail = 3)$tissue, c(tissues$tissue, "any"))
    for (tissue in tissues$tissue) {
        types <- .typesOf(tissue)
        parent <- match(types$parent, types$source)
        expect_equal(is.na(parent), is.na(types$parent))
        expect_true(all(parent < seq_along(parent), na.rm = TRUE))
        expect_true(all(types$detail[parent] < types$detail, na.rm = TRUE))
        expect_true(all(tissues[tissue, "judgedBy"][[1]] %in% types$source))
    }
})

test_that("a tissue may be spelt freely, and an unknown one is refused", {
    expect_identical(cellMarkers("PBMCs"), cellMarkers("blood"))
    expect_identical(cellMarkers("Tumor"), cellMarkers("tumour"))
    for (tissue in list("cochlea", "any", NA_character_, c("gut", "fat"), 1)) {
        expect_error(cellMarkers(tissue), "one of blood, tumour")
    }
})

test_that("a tissue's rows guide a fit", {
    people <- cohort(nTypes = 3, nFeatures = 300)
    types <- c("T", "B", "NK")
    x <- withSymbols(people$X, people$markers, types)
    markers <- subset(cellMarkers("blood"), source %in% types)
    fit <- suppressMessages(camGuided(x, markers = markers))
    expect_gt(min(diag(cor(relativeAbundance(fit)[, types], people$A))), 0.95)
})

test_that("markers are highest in their own sorted or single cells", {
    # For each marker, its level in `own` over that in the highest other type.
    folds <- function(profiles, own) {
        if (!is.matrix(profiles)) {
            profiles <- colMeans(aperm(profiles, c(2, 1, 3)))
        }
        profiles <- proportions(profiles, 2)
        genes <- .catalogueGenes(list(values = profiles))
        Map(function(source, columns) {
            rows <- profiles[genes$row[genes$symbol %in% catalogued(source)], ]
            others <- rows[, !colnames(rows) %in% columns]
            rowMeans(rows[, columns, drop = FALSE]) / apply(others, 1, max)
        }, names(own), own)
    }
    human <- c(
        folds(realData("gse60424_donors")$profiles, list(
            T = c("CD4", "CD8"), B = "B", NK = "NK", Monocyte = "Monocytes",
            Neutrophil = "Neutrophils"
        )),
        folds(realData("lee_crc_profiles")$profiles, c(
            T = "T", B = "B", Plasma = "Plasma", Macrophage = "Myeloid",
            Fibroblast = "Fibroblast", Endothelial = "Endothelial"
        )),
        folds(realData("velmeshev_cortex")$profiles, c(
            Astrocyte = "Astro", Endothelial = "Endo", Microglia = "Micro"
        ))
    )
    expect_gt(min(unlist(human)), 1.5)
    expect_gt(min(vapply(human, median, 0)), 5)
    mouse <- folds(as.matrix(realData("kidney_injury_time")$S_external), c(
        Podocyte = "Podo", "Proximal tubule" = "PT", "Loop of Henle" = "LOH",
        "Distal tubule" = "DCT", "Principal cell" = "CD.PC",
        "Intercalated cell" = "CD.IC"
    ))
    expect_gt(min(vapply(mouse, median, 0)), 2)
})
