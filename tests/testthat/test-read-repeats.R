x <- smallCounts()$X
withr::local_seed(2)
lengths <- round(rlnorm(600, 7.5, 0.7))
tpm <- proportions(x / lengths, 2) * 1e6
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
