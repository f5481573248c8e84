blood <- simulatedTissue(wholeBlood)$X
tumour <- simulatedTissue(c(infiltrate, `Cell division` = 76), "tumour", 3)$X
colnames(tumour) <- paste0("t", 1:3)

test_that("every organ of the catalogue is known by its own cells", {
    tissues <- .catalogueTissues()
    organs <- tissues[tissues$form == "organ", ]
    x <- vapply(organs$judgedBy, function(types) {
        own <- stats::setNames(rep(70 / length(types), length(types)), types)
        simulatedTissue(c(own, Endothelial = 15, Fibroblast = 15), "organ", 1)$X
    }, numeric(nrow(blood)))
    rownames(x) <- rownames(blood)
    scores <- .surveyTissue(readQuietly(x, keep = TRUE))$scores
    expect_equal(.likeliestTissues(scores), organs$tissue)
})

test_that("an organ may divide as much as is usual for it", {
    tissueOf <- function(type) {
        usual <- stats::setNames(
            c(80, 10, 8), c(type, "Fibroblast", "Cell division")
        )
        x <- simulatedTissue(usual, "organ", 4)$X
        sub(
            ".*Tissue: (\\w+).*", "\\1", printed(suppressMessages(camTissue(x)))
        )
    }
    expect_equal(tissueOf("Spermatid"), "testis")
    expect_equal(tissueOf("Prostate luminal"), "tumour")
})

test_that("samples of another tissue are named, in a fit and in new data", {
    expect_warning(
        fit <- camTissue(cbind(blood, tumour)), "3 samples .* t1 [(]tumour"
    )
    expect_equal(sampleTable(fit)$tissue, rep(c("blood", "tumour"), c(16, 3)))
    expect_warning(
        suppressMessages(predict(camTissue(blood), tumour)), "those of the fit",
        class = "conemix_tissue_warning"
    )
})

test_that("a tissue that the data do not bear out is refused or doubted", {
    expect_error(
        camTissue(blood, "brain"), "blood", class = "conemix_tissue_error"
    )
    expect_warning(camTissue(blood, "tumour"), "look like blood")
})

test_that("healthy organs are known, and none is taken for a tumour", {
    organs <- realData("hpa_tissues")
    data <- suppressWarnings(readQuietly(organs$S))
    found <- stats::setNames(
        .likeliestTissues(.surveyTissue(data)$scores), organs$type
    )
    expect_false("tumour" %in% found)
    right <- c(
        Heart = "heart", Colon = "gut", Prostate = "prostate",
        Tonsil = "lymphoid",
        Testis = "testis", Stomach = "stomach", Ovary = "other"
    )
    expect_equal(found[names(right)], right)
})
