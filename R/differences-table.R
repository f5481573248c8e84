# What the two tests share.

.checkAmounts <- function(model) {
    known <- stats::complete.cases(model$mixing)
    obstacle <- .obstacleToShares(model$mixing[known, , drop = FALSE])
    if (!is.null(obstacle)) {
        .abort("shares", "The sources are not amounts here: {obstacle}.")
    }
}

# One table from a table per coefficient. Each row is that of the coefficient
# with the least p-value, under Bonferroni's correction for the choice.
.combineTests <- function(tests) {
    table <- tests[[1L]]
    for (other in tests[-1L]) {
        better <- which(other$pValue < table$pValue | is.na(table$pValue))
        table[better, ] <- other[better, ]
    }
    table$pValue <- pmin(length(tests) * table$pValue, 1)
    first <- c("logFoldChange", "pValue")
    data.frame(
        table[first],
        fdr = stats::p.adjust(table$pValue, "BH"),
        table[setdiff(names(table), first)]
    )
}
