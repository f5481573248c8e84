# The default call on cohorts: how well its sources track the cell counts, in
# all samples and in few, and whether other samples show the same sources.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

# A source passes for a cell type if at least three of the type's markers are
# among the 200 genes that follow it most closely, so the counts play no part in
# the naming. Each type scores the correlation of its source with its counts, or
# 0 without one. Only the first 15 sources are looked at.
tracking <- function(fit, set) {
    abundance <- relativeAbundance(fit)[, seq_len(min(15L, nSources(fit)))]
    following <- correlations(t(prop.table(set$X, 2L)), abundance)
    isClose <- apply(-following, 2L, rank, ties.method = "first") <= 200L
    byType <- function(values, summarize) {
        t(vapply(set$markers, function(genes) {
            summarize(values[rownames(set$X) %in% genes, , drop = FALSE])
        }, numeric(ncol(abundance))))
    }
    hits <- byType(isClose, colSums)
    merit <- (hits + byType(following, colMeans) / 4) * (hits >= 3)
    mean(pairedScores(merit, correlations(set$A, abundance) * (hits >= 3)))
}

# The ceiling: the mean standardised log level of each type's known markers.
markerTracking <- function(set) {
    logged <- log1p(1e6 * prop.table(set$X, 2L))
    means <- vapply(set$markers, function(genes) {
        rowMeans(scale(t(logged[genes, ])), na.rm = TRUE)
    }, numeric(ncol(logged)))
    mean(diag(correlations(means, set$A)))
}

scoreCohort <- function(set, nSamples = ncol(set$X)) {
    kept <- sample.int(ncol(set$X), nSamples)
    set$X <- set$X[, kept]
    set$A <- set$A[kept, ]
    fit <- cam(set$X)
    c(
        samples = nSamples, k = nSources(fit), tracking = tracking(fit, set),
        knownMarkers = markerTracking(set)
    )
}

# Of the sources that one half of the samples does not suspect, the share with
# ten of their top 20 markers in one source of the other half.
scoreHalves <- function(set) {
    half <- sample(rep_len(seq_len(2L), ncol(set$X)))
    fits <- lapply(seq_len(2L), function(i) cam(set$X[, half == i]))
    top <- lapply(fits, markerFeatures, n = 20L)
    trusted <- top[[1L]][is.na(sourceTable(fits[[1L]])$suspect)]
    shared <- vapply(trusted, function(genes) {
        max(lengths(lapply(top[[2L]], intersect, genes)))
    }, integer(1))
    c(
        samples = sum(half == 1L), sources = length(trusted),
        foundAgain = mean(shared >= 10L)
    )
}

sets <- cohorts()
large <- list(sdy420_pbmc = sets$sdy420_pbmc, tcga_crc = realData("tcga_crc"))
report(rbind(
    meanFigures("cohorts", sets, scoreCohort, seq_len(2L)),
    meanFigures("small", sets, function(set) scoreCohort(set, 10L)),
    meanFigures("halves", large, scoreHalves)
), "cohorts")
