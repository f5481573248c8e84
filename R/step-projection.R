# The pass over the data that gives S from A.

# Non-negative least-squares sources for every row of `values`, one matrix for
# each of `mixings`. Each sample's residual is multiplied by its `sampleFactor`.
# The matrices come without names, since taking them off to store S would copy.
.fitSources <- function(values, mixings, sampleFactor, upperBound, compute) {
    fit <- function(mixing, block) {
        # An empty sample has a row of NA, and says nothing of S.
        mixing[is.na(mixing)] <- 0
        .checkInRange(.cppSources(
            block, mixing, sampleFactor / max(sampleFactor), upperBound,
            compute$nThreads
        ))
    }
    if (.isDense(values)) {
        return(lapply(mixings, fit, values))
    }
    .freeMemory(prod(dim(values)))
    progress <- .progressBar("Sources", nrow(values), compute)
    # The loops fill the results in place, where stacking would hold two copies.
    sources <- mixings
    for (i in seq_along(mixings)) {
        sources[[i]] <- matrix(0, nrow(values), ncol(mixings[[i]]))
    }
    for (rows in .rowBlocks(values)) {
        block <- .readRows(values, rows)
        for (i in seq_along(mixings)) {
            sources[[i]][rows, ] <- fit(mixings[[i]], block)
        }
        rm(block)
        progress(max(rows))
    }
    sources
}
