# Non-negative least-squares sources for every row of `values`, one matrix for
# each of `mixings`, in one pass over the data. Each sample's residual is
# multiplied by its `sampleFactor`. The matrices come without names, as they are
# stored, since taking names off would copy them.
.fitSources <- function(values, mixings, sampleFactor, upperBound, compute) {
    fitBlock <- function(block, mixing) {
        .cppSources(
            block, mixing, sampleFactor / max(sampleFactor), upperBound,
            compute$nThreads
        )
    }
    .freeMemory(prod(dim(values)))
    whole <- .isDense(values)
    blocks <- if (!whole) .rowBlocks(values)
    nSteps <- length(blocks %||% mixings)
    progress <- .progressBar("Sources", nSteps, compute)
    # Loops fill the results in place, where lapply() would hold two copies.
    sources <- mixings
    for (i in seq_along(mixings)) {
        sources[[i]] <- if (whole) {
            progress(i - 1L)
            fitBlock(values, mixings[[i]])
        } else {
            matrix(0, nrow(values), ncol(mixings[[i]]))
        }
    }
    for (b in seq_along(blocks)) {
        block <- .readRows(values, blocks[[b]])
        for (i in seq_along(mixings)) {
            sources[[i]][blocks[[b]], ] <- fitBlock(block, mixings[[i]])
        }
        rm(block)
        .freeMemory(prod(dim(values)), full = FALSE)
        progress(b)
    }
    for (own in sources) .checkInRange(own)
    sources
}
