# Calls fun(block, rows) on consecutive rows of `values`, each block a dense
# matrix of doubles, and returns the list of results. A function that copies
# nothing can ask for a dense matrix `whole`, which saves cutting it up.
.mapBlocks <- function(values, fun, whole = FALSE) {
    rows <- seq_len(nrow(values))
    if (whole && is.matrix(values) && is.double(values)) {
        return(list(fun(values, rows)))
    }
    rowsPerBlock <- max(1L, 2^21 %/% ncol(values))
    lapply(seq(1L, nrow(values), by = rowsPerBlock), function(start) {
        block <- seq(start, min(nrow(values), start + rowsPerBlock - 1L))
        fun(.readRows(values, block), block)
    })
}

.readRows <- function(values, rows) {
    block <- as.matrix(values[rows, , drop = FALSE])
    storage.mode(block) <- "double"
    block
}
