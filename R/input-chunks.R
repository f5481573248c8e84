# Data are read by rows, but a file may be stored by columns. Every block of
# rows would then unpack the whole file, so it is unpacked once, into a scratch
# file for each block. Only the latest such copy is kept.

.scratch <- new.env(parent = emptyenv())

# The most cells that the user lets DelayedArray hold at once.
.blockLimit <- function() DelayedArray::getAutoBlockLength("double")

# The rows and columns of a chunk, or NULL. A subset hides them, so they are
# then scaled from those of the file.
.chunkShape <- function(values) {
    shape <- DelayedArray::chunkdim(values)
    if (!is.null(shape)) {
        return(shape)
    }
    seed <- DelayedArray::seedApply(values, identity)[[1L]]
    shape <- DelayedArray::chunkdim(seed)
    if (length(shape) == 2L) ceiling(shape / dim(seed) * dim(values))
}

.hasTallChunks <- function(values) {
    is(values, "DelayedArray") &&
        isTRUE(.chunkShape(values)[1L] > .blockLimit() / ncol(values))
}

.hasScratchCopy <- function(values) {
    isS4(values) && identical(.scratch$values, values) &&
        identical(.scratch$stamp, .stampOf(.filesOf(values))) &&
        all(file.exists(.scratch$files))
}

# Without room for the copy, the reading is slow but still right.
.makeScratchCopy <- function(values, blocks) {
    unlink(.scratch$files)
    .scratch$values <- NULL
    .scratch$files <- tempfile(rep("conemix", length(blocks)))
    .scratch$blocks <- lapply(blocks, range)
    for (columns in .columnBlocks(values)) {
        part <- .asDoubles(values[, columns, drop = FALSE])
        for (b in seq_along(blocks)) {
            .appendDoubles(part[blocks[[b]], ], .scratch$files[[b]])
        }
    }
    sizes <- 8 * lengths(blocks) * ncol(values)
    if (identical(file.size(.scratch$files), sizes)) {
        .scratch$values <- values
        .scratch$stamp <- .stampOf(.filesOf(values))
    } else {
        unlink(.scratch$files)
    }
}

.columnBlocks <- function(values) {
    chunk <- .chunkShape(values)[[2L]]
    most <- max(1L, .blockLimit() %/% nrow(values))
    wanted <- min(most, .cellsPerBlock %/% nrow(values))
    .runsOf(ncol(values), min(most, chunk * max(1L, wanted %/% chunk)))
}

.appendDoubles <- function(x, path) {
    connection <- file(path, "ab")
    on.exit(close(connection))
    writeBin(as.vector(x), connection)
}

.readScratchRows <- function(values, rows) {
    result <- matrix(0, length(rows), ncol(values))
    starts <- vapply(.scratch$blocks, `[[`, numeric(1), 1L)
    owner <- findInterval(rows, starts)
    for (b in unique(owner)) {
        nRows <- diff(.scratch$blocks[[b]]) + 1L
        block <- readBin(.scratch$files[[b]], "double", nRows * ncol(values))
        dim(block) <- c(nRows, ncol(values))
        result[owner == b, ] <- block[rows[owner == b] - starts[[b]] + 1L, ]
    }
    dimnames(result) <- list(rownames(values)[rows], colnames(values))
    result
}
