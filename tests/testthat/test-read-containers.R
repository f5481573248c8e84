x <- smallCounts()$X
ensembl <- sprintf("ENSG%011d", seq_len(nrow(x)))
container <- SummarizedExperiment::SummarizedExperiment

test_that("every container gives the matrix that it holds", {
    se <- container(list(a = x^2, b = x))
    expect_equal(signalOf(se, assay = "b"), x)
    expect_equal(signalOf(as(se, "RangedSummarizedExperiment"), assay = 2), x)
    expect_equal(signalOf(Biobase::ExpressionSet(x)), x)
    expect_equal(signalOf(limmaObject("EListRaw", E = x)), x)
    expect_equal(signalOf(as(x, "TsparseMatrix")), x)
    expect_equal(signalOf(`storage.mode<-`(x, "integer")), x)
    imported <- list(abundance = x / 7, counts = x, length = x * 0 + 7)
    expect_equal(signalOf(imported), x)
    expect_equal(signalOf(imported, assay = "abundance"), x / 7)
    expect_error(cam(se, assay = "c"), "2 assays: \"a\" and \"b\"")
    expect_error(cam(x, assay = "b"), "not a container")
    skip_if_not_installed("edgeR")
    expect_equal(signalOf(edgeR::DGEList(x)), x)
})

test_that("what is not numbers is refused", {
    for (bad in list(NULL, "file.csv", list(1, 2), x > 1, x[0, ])) {
        expect_error(cam(bad), class = "conemix_input_error")
    }
    expect_error(cam(cbind(rownames(x), x)), "matrix of text")
})

test_that("the IDs in the feature annotation are kept, and the rest is not", {
    features <- data.frame(
        symbol = rownames(x), entrez = 1e5 * seq_len(nrow(x)), chromosome = "1",
        description = paste("a gene called", rownames(x)),
        id = seq_len(nrow(x)), row.names = ensembl
    )
    set <- Biobase::ExpressionSet(`rownames<-`(x, ensembl),
        featureData = Biobase::AnnotatedDataFrame(features), annotation = "chip"
    )
    expect_silent(data <- .readMixtures(set))
    expect_named(data$aliases, c("symbol", "entrez"))
    expect_equal(data$aliases$entrez[[1]], "100000")
    expect_equal(data$reading$annotation, "chip")
})

test_that("rows without names take their symbols from the annotation", {
    genes <- data.frame(Probe = ensembl, Symbol = rownames(x))
    raw <- limmaObject("EListRaw", E = `rownames<-`(x, NULL), genes = genes)
    expect_message(data <- .readMixtures(raw), "\"Symbol\"")
    expect_equal(data$values, x)
    expect_equal(data$aliases, list(Probe = ensembl))
})

test_that("run-length encoded annotation is decoded", {
    group <- factor(rep(c("a", "b"), each = 4))
    samples <- S4Vectors::DataFrame(group = S4Vectors::Rle(group))
    data <- .readMixtures(container(x, colData = samples))
    expect_equal(data$sampleData$group, group)
})

test_that("a Seurat object gives its counts, whatever its version", {
    skip_if_not_installed("SeuratObject")
    samples <- data.frame(batch = rep(c("b", "a"), 4), row.names = colnames(x))
    sparse <- as(x, "CsparseMatrix")
    object <- SeuratObject::CreateSeuratObject(sparse, meta.data = samples)
    logs <- SeuratObject::CreateAssayObject(data = log1p(sparse))
    # Version 5 warns that such an assay has no counts.
    suppressWarnings(object[["logs"]] <- logs)
    SeuratObject::DefaultAssay(object) <- "logs"
    expect_equal(signalOf(object), x)
    expect_warning(.readMixtures(object, "logs"), "log-transformed")
    if (is(object[["RNA"]], "StdAssay")) {
        object[["RNA"]] <- split(object[["RNA"]], samples$batch)
        expect_equal(signalOf(object), x)
    }
    expect_equal(
        referenceProfiles(object, "batch"), referenceProfiles(x, samples$batch)
    )
})

test_that("methylated and unmethylated intensities are read as beta values", {
    betas <- betaMixtures()
    total <- seeded(array(rlnorm(12000, 8), dim(betas$X)))
    total[1, 1] <- 0
    assays <- list(Meth = betas$X * total, Unmeth = (1 - betas$X) * total)
    set <- SummarizedExperiment::SummarizedExperiment(assays)
    expect_message(fit <- camGuided(set, sources = betas$S), "Meth \\+ Unmeth")
    right <- quietGuided(replace(betas$X, 1, NA), sources = betas$S)
    expect_equal(mixingMatrix(fit), mixingMatrix(right))
    expect_equal(suppressMessages(predict(fit, set)), mixingProportions(fit))
    expect_equal(.unwrap(set, "x", "Meth")$values, assays$Meth)
    SummarizedExperiment::assayNames(set) <- c("Green", "Red")
    expect_error(cam(set), "preprocessNoob")
})
