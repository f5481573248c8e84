# The only code that reads the values of a possibly huge matrix.

.cellsPerBlock <- 2^21

# Calls fun(block, rows) on consecutive rows of `values`, each block a dense
# matrix of doubles, and returns the list of results. A function that copies
# nothing can ask for a dense matrix `whole`, which saves cutting it up.
.mapBlocks <- function(values, fun, whole = FALSE) {
    values <- .followLink(values)
    if (whole && .isDense(values)) {
        return(list(fun(values, seq_len(nrow(values)))))
    }
    lapply(.rowBlocks(values), function(rows) {
        fun(.readRows(values, rows), rows)
    })
}

# The given rows as a dense matrix of doubles.
.readRows <- function(values, rows) {
    values <- .followLink(values)
    if (.hasScratchCopy(values) && is.numeric(rows) && all(rows > 0)) {
        return(.readScratchRows(values, rows))
    }
    isWhole <- is.matrix(values) && identical(rows, seq_len(nrow(values)))
    .asDoubles(if (isWhole) values else values[rows, , drop = FALSE])
}

.asDoubles <- function(values) {
    block <- as.matrix(values)
    if (!is.double(block)) storage.mode(block) <- "double"
    block
}

# R lets garbage grow in proportion to its heap, which for large data would
# decide the peak of memory. For small data a collection would decide the time.
.freeMemory <- function(nCells, full = TRUE) {
    if (nCells > 4 * .cellsPerBlock) gc(verbose = FALSE, full = full)
}

.isDense <- function(values) {
    is.matrix(values) && is.double(values)
}

# Prepares a pass over the data, and returns the rows of each block.
.rowBlocks <- function(values) {
    values <- .followLink(values)
    blocks <- .runsOf(nrow(values), .rowsPerBlock(values))
    if (.hasTallChunks(values) && !.hasScratchCopy(values)) {
        .makeScratchCopy(values, blocks)
    }
    blocks
}

.runsOf <- function(n, size) {
    size <- as.integer(size)
    lapply(seq(1L, n, by = size), function(start) {
        seq(start, min(n, start + size - 1L))
    })
}

# A block that cuts through a file's chunks would have them unpacked twice.
.rowsPerBlock <- function(values) {
    if (!is(values, "DelayedArray")) {
        return(max(1L, .cellsPerBlock %/% ncol(values)))
    }
    size <- max(1L, min(.cellsPerBlock, .blockLimit()) %/% ncol(values))
    chunk <- .chunkShape(values)[1L]
    if (is.null(chunk) || .hasTallChunks(values)) {
        return(size)
    }
    chunk * max(1L, size %/% chunk)
}

# For every row, with its samples multiplied by `sampleFactor`: the products
# with the columns of `basis`, then its squared length. Gaps count as zero.
.rowProducts <- function(values, sampleFactor,
    basis = matrix(0, ncol(values), 0L), nThreads = 1L) {
    .stack(.mapBlocks(values, whole = TRUE, function(block, rows) {
        .cppRowProducts(block, sampleFactor, basis, nThreads)
    }))
}

.stack <- function(blocks) {
    if (length(blocks) == 1L) blocks[[1L]] else do.call(rbind, blocks)
}
