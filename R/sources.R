# Non-negative least-squares sources for every row of `values`. Each sample's
# residual is multiplied by its `sampleFactor`.
.fitSources <- function(values, mixing, sampleFactor = rep(1, ncol(values)),
    upperBound = Inf, nThreads = 1L) {
    sampleFactor <- sampleFactor / max(sampleFactor)
    blocks <- .mapBlocks(values, whole = TRUE, function(block, rows) {
        .cppSources(block, mixing, sampleFactor, upperBound, nThreads)
    })
    if (length(blocks) == 1L) blocks[[1L]] else do.call(rbind, blocks)
}

# The paper fixes the scale of the edges by giving every source the same sum.
# Keeping the rows of A near one leaves S in the units of the data.
.scaleToEqualSums <- function(edges, sources) {
    sums <- colSums(sources)
    sums <- if (any(sums > 0)) sums / max(sums) else sums + 1
    mixing <- .scaleColumns(edges, pmax(sums, .Machine$double.eps))
    mixing / mean(rowSums(abs(mixing)))
}
