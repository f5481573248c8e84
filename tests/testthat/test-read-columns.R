x <- smallCounts()$X
withr::local_seed(2)
lengths <- round(rlnorm(600, 7.5, 0.7))
start <- sample(1e8, 600)
tpm <- proportions(x / lengths, 2) * 1e6

test_that("the tables of read counters give their counts", {
    featureCounts <- data.frame(
        Geneid = rownames(x), Chr = "1;1",
        Start = paste0(start, ";", start + 9), End = start + lengths,
        Strand = "+;+", Length = lengths, x, row.names = NULL
    )
    expect_equal(signalOf(featureCounts), x)
    expect_equal(signalOf(list(counts = x, length = lengths)), x)
    salmon <- data.frame(
        Name = rownames(x), Length = lengths, EffectiveLength = lengths - 80.5,
        TPM = tpm[, 1], NumReads = x[, 1], row.names = NULL
    )
    expect_equal(signalOf(salmon, minSamples = 1)[, "NumReads"], x[, 1])
})

test_that("test results and averages are set aside, by name or by value", {
    results <- data.frame(
        baseMean = rowMeans(x), logFC = rnorm(600), t = rnorm(600),
        adj.P.Val = c(NA, runif(599)), A_vs_B.pvalue = runif(600), x,
        Summe = rowSums(x), effect = rnorm(600), taxon = 9606.5
    )
    expect_message(.readMixtures(results), "8 columns .*baseMean.*effect.*keep")
    expect_equal(signalOf(results), x)
    expect_equal(ncol(signalOf(results, keep = "baseMean")), 9)
    sparse <- Matrix::Matrix(cbind(x, Length = lengths), sparse = TRUE)
    expect_equal(signalOf(sparse), x)
})

test_that("numeric IDs name the rows", {
    ids <- c(1e5, sample(99999, 599))
    expected <- `rownames<-`(x, sprintf("%d", ids))
    expect_equal(signalOf(data.frame(V1 = ids, x, row.names = NULL)), expected)
    expect_equal(signalOf(cbind(`rownames<-`(x, NULL), entrez = ids)), expected)
    expect_equal(signalOf(data.frame(x, row.names = as.integer(ids))), expected)
})

test_that("a sample stays, whatever it is called", {
    colnames(x) <- c("pos", "start", "Length", "T", "B", "NK", "Total", "neg")
    expect_silent(data <- .readMixtures(x))
    expect_equal(data$values, x)
    expect_silent(.readMixtures(x[order(x[, 1]), ]))
    expect_equal(signalOf(cbind(sum = rowSums(x) + 9e3, x)), x)
    few <- x[1:12, 4:8]
    expect_equal(signalOf(cbind(few, pos = start[1:12])), few)
})

test_that("a column that is unlike the samples is pointed out", {
    expect_warning(data <- .readMixtures(cbind(x, V9 = lengths)), "high: V9")
    expect_equal(ncol(data$values), 9)
    expect_silent(.readMixtures(cbind(x, V9 = lengths), keep = "V9"))
})

test_that("a sample that is rich in a rare source is no stray among markers", {
    profiles <- matrix(runif(1800), 600)
    shares <- proportions(c(8, 1, 1) + matrix(runif(24), 3), 2)
    shares[, 8] <- c(0.1, 0.1, 0.8)
    panel <- 1000 * profiles %*% shares + rnorm(4800, 50, 1)
    expect_silent(.readMixtures(panel))
    expect_warning(.readMixtures(cbind(panel, sample(panel[, 1]))), "unlike")
})

test_that("B is a statistic in limma's tables, and a cell type elsewhere", {
    tested <- data.frame(x, logFC = rnorm(600), t = rnorm(600), B = rexp(600))
    expect_equal(signalOf(tested), x)
    profiles <- 10^matrix(runif(160, 0, 3), 40)
    colnames(profiles) <- c("T", "B", "NK", "Monocyte")
    profiles[, 1:2] <- profiles[, 1:2] / 100
    expect_equal(signalOf(profiles), profiles)
})

renamed <- function(x, pattern) `colnames<-`(x, sprintf(pattern, colnames(x)))

test_that("one unit of the samples is used", {
    both <- cbind(renamed(tpm, "TPM.%s"), renamed(x, "%s_count"))
    expect_message(data <- .readMixtures(both), "another unit: TPM.sample1")
    expect_equal(data$values, both[, 9:16])
    expect_equal(signalOf(both, keep = colnames(both)[1:8]), both[, 1:8])
    expect_equal(signalOf(cbind(x, renamed(tpm, "%s (FPKM)"))), x)
    unlabelled <- data.frame(x, tpm)
    expect_warning(.readMixtures(unlabelled), "another unit.*sample1.1")
    expect_warning(.readMixtures(unlabelled[c(rbind(1:8, 9:16))]), "another")
    expect_silent(.readMixtures(renamed(tpm, "%s_TPM")))
})

test_that("statistics of the rows are set aside if the values bear them out", {
    spread <- apply(x, 1, sd)
    table <- cbind(x, SD = round(spread, 2), max = apply(x, 1, max))
    expect_equal(signalOf(table), x)
    expect_equal(signalOf(cbind(SEM = spread / sqrt(8), x)), x)
    colnames(x)[1:3] <- c("SD", "Max", "min")
    expect_silent(data <- .readMixtures(x))
    expect_equal(data$values, x)
})

test_that("the total of one unit is no sample", {
    raw <- renamed(x, "Intensity %s")
    table <- cbind(Intensity = rowSums(x), raw, renamed(tpm, "iBAQ %s"))
    expect_equal(signalOf(table), raw)
    pasted <- data.frame(
        TPM = tpm[, 1], NumReads = x[, 1], TPM = tpm[, 2], NumReads = x[, 2]
    )
    expect_equal(colnames(signalOf(pasted)), c("NumReads", "NumReads.1"))
})

test_that("the bands of a smooth spectrum are no second unit", {
    bands <- outer(1:3, 1:60, function(j, at) 1 + 99 * dnorm(at, 15 * j, 20))
    expect_silent(.readMixtures(matrix(runif(1800), 600) %*% bands * 100))
})
