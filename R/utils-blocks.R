# The only code that reads the values of a possibly huge matrix.

# A block of 8 MB keeps the cost of R's loop, and its garbage, out of sight.
.cellsPerBlock <- 2^20
# A search works on about this many cells, but on enough rows to show a cone
# among many samples, and on no more than it needs among few.
.workingCells <- 2^22
.fewestRows <- 5000
.mostRows <- 60000

# Calls fun(block, rows) on consecutive rows of `values`, each block a dense
# matrix of doubles, and returns the list of results. A function that copies
# nothing can ask for a dense matrix `whole`, which saves cutting it up.
.mapBlocks <- function(values, fun, whole = FALSE) {
    values <- .unlinked(values)
    if (whole && .isDense(values)) {
        return(list(fun(values, seq_len(nrow(values)))))
    }
    lapply(.rowBlocks(values), function(rows) {
        fun(.readRows(values, rows), rows)
    })
}

# The given rows as a dense matrix of doubles.
.readRows <- function(values, rows) {
    values <- .unlinked(values)
    if (.hasScratchCopy(values) && is.numeric(rows) && all(rows > 0)) {
        return(.readScratchRows(values, rows))
    }
    if (isS4(values)) .makeRoom(values, 2 * length(rows) * ncol(values))
    isWhole <- is.matrix(values) && identical(rows, seq_len(nrow(values)))
    .asDoubles(if (isWhole) values else values[rows, , drop = FALSE])
}

# Prepares a pass over the data, and returns the rows of each block.
.rowBlocks <- function(values) {
    values <- .unlinked(values)
    if (is(values, "DelayedArray")) {
        return(.blocksOfChunks(values, .cellsPerBlock))
    }
    .runsOf(nrow(values), .rowsPerBlock(values))
}

.rowsPerBlock <- function(values) max(1L, .cellsPerBlock %/% ncol(values))

# A result may hold a link in place of its data: see result-link.R.
.isLink <- function(values) inherits(values, "conemixLink")

.unlinked <- function(values) if (.isLink(values)) values[] else values

.isDense <- function(values) is.matrix(values) && is.double(values)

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

# How many rows to hold in memory and work on.
.workingSize <- function(nSamples) {
    max(.fewestRows, min(.mostRows, .workingCells %/% nSamples))
}

.magnitude <- function(data) {
    max(abs(data$range))
}
