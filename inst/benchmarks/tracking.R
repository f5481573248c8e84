# How well a blind fit follows the cell types of a cohort.

correlations <- function(a, b) {
    r <- suppressWarnings(stats::cor(a, b))
    ifelse(is.na(r), 0, r)
}

# A source passes for a cell type if at least three of the type's markers are
# among the 200 genes that follow it most closely, so the counts play no part in
# the naming. Each type scores the correlation of its source with its counts, or
# 0 without one. Only the first 15 sources are looked at.
tracking <- function(abundance, set) {
    nTypes <- ncol(set$A)
    abundance <- abundance[, seq_len(min(15L, ncol(abundance))), drop = FALSE]
    following <- correlations(t(prop.table(set$X, 2L)), abundance)
    isClose <- apply(-following, 2L, rank, ties.method = "first") <= 200L
    rownames(isClose) <- rownames(set$X)
    byType <- function(values, summarize) {
        t(vapply(set$markers, function(genes) {
            summarize(values[genes, , drop = FALSE])
        }, numeric(ncol(abundance))))
    }
    hits <- byType(isClose, colSums)
    merit <- (hits + byType(following, colMeans) / 4) * (hits >= 3)
    # Spare columns let a type go without a source.
    spare <- matrix(0, nTypes, nTypes)
    pairs <- cbind(
        seq_len(nTypes), conemix:::.cppAssignment(-cbind(merit, spare))
    )
    scores <- correlations(set$A, abundance) * (hits >= 3)
    mean(cbind(scores, spare)[pairs])
}

meanTracking <- function(sets) {
    mean(vapply(sets, function(set) {
        tracking(relativeAbundance(cam(set$X)), set)
    }, numeric(1)))
}

# The ceiling: the mean standardised log level of each type's known markers.
markerTracking <- function(set) {
    logged <- log1p(1e6 * prop.table(set$X, 2L))
    means <- vapply(set$markers, function(genes) {
        rowMeans(scale(t(logged[genes, ])), na.rm = TRUE)
    }, numeric(ncol(logged)))
    mean(diag(correlations(means, set$A)))
}
