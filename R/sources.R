# Non-negative least-squares sources for every row of `values`, one matrix for
# each of `mixings`, in one pass over the data. Each sample's residual is
# multiplied by its `sampleFactor`.
.fitSources <- function(values, mixings, sampleFactor, upperBound = Inf,
    nThreads = 1L) {
    sampleFactor <- sampleFactor / max(sampleFactor)
    fitBlock <- function(block, mixing) {
        .cppSources(block, mixing, sampleFactor, upperBound, nThreads)
    }
    named <- function(sources, mixing) {
        dimnames(sources) <- list(rownames(values), colnames(mixing))
        sources
    }
    if (.isDense(values)) {
        return(lapply(mixings, function(a) named(fitBlock(values, a), a)))
    }
    all <- lapply(mixings, function(a) named(matrix(0, nrow(values), ncol(a)), a))
    for (rows in .rowBlocks(values)) {
        block <- .readBlock(values, rows)
        for (i in seq_along(all)) all[[i]][rows, ] <- fitBlock(block, mixings[[i]])
    }
    all
}
