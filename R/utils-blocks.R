# The only code that reads the values of a possibly huge matrix, in memory or
# in a file.

# A block of 8 MB keeps the cost of R's loop, and its garbage, out of sight.
.cellsPerBlock <- 2^20
# A search works on about this many cells, but on enough rows to show a cone
# among many samples, and on no more than it needs among few.
.workingCells <- 2^22
.fewestRows <- 5000
.mostRows <- 60000
# R lets garbage grow with its heap, which for large data would decide the peak
# of memory. A collection takes as long as reading about this many cells.
.cellsPerCollection <- 2^22

# Calls fun(block, rows) on consecutive rows of `values`, each block a dense
# matrix of doubles, and returns the list of results. A function that copies
# nothing can ask for a dense matrix `whole`, which saves cutting it up.
.mapBlocks <- function(values, fun, whole = FALSE) {
    values <- .unlinked(values)
    if (whole && .isDense(values)) {
        .makeRoom(values, length(values))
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

# Prepares a pass over the data, and returns the rows of each block, such that
# each chunk of a file is unpacked once. Chunks that are taller than a block are
# unpacked here, into a scratch file for each block.
.rowBlocks <- function(values) {
    values <- .unlinked(values)
    if (!is(values, "DelayedArray")) {
        return(.runsOf(nrow(values), .rowsPerBlock(values)))
    }
    nCells <- min(.cellsPerBlock, DelayedArray::getAutoBlockLength("double"))
    size <- max(1L, nCells %/% ncol(values))
    chunk <- .chunkShape(values)
    bands <- .runsOf(nrow(values), size, chunk[[1L]])
    if (chunk[[1L]] <= size) {
        return(bands)
    }
    if (!.hasScratchCopy(values)) {
        blocks <- lapply(bands, function(rows) {
            lapply(.runsOf(length(rows), size), function(run) rows[run])
        })
        runs <- .runsOf(ncol(values), nCells %/% chunk[[1L]], chunk[[2L]])
        .makeScratchCopy(values, blocks, runs)
    }
    .scratch$blocks
}

.rowsPerBlock <- function(values) max(1L, .cellsPerBlock %/% ncol(values))

# A result may hold a link in place of its data: see result-links.R.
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

.magnitude <- function(data) max(abs(data$range))

.freeMemory <- function(nCells) {
    if (nCells > 2 * .cellsPerCollection) {
        gc(verbose = FALSE)
        .cppReleaseMemory()
    }
}

# Call this before reading `nRead` cells of `values`.
.makeRoom <- function(values, nRead) {
    if (prod(dim(values)) > 2 * .cellsPerCollection) {
        .scratch$nRead <- sum(.scratch$nRead, nRead)
        if (.scratch$nRead > .cellsPerCollection) {
            .scratch$nRead <- 0
            gc(verbose = FALSE, full = FALSE)
        }
    }
}

.filesOf <- function(values) {
    if (!is(values, "DelayedArray")) {
        return(character())
    }
    unique(unlist(DelayedArray::seedApply(values, function(seed) {
        # A seed in memory has no method for this.
        tryCatch(BiocGenerics::path(seed), error = function(e) NULL)
    })))
}

.stampOf <- function(files) {
    about <- file.info(files, extra_cols = FALSE)
    list(size = about$size, time = as.numeric(about$mtime))
}

# readRDS() loads no package, and an S4 object is inert without its own.
.loadClassOf <- function(object) {
    if (!isS4(object)) {
        return(invisible())
    }
    package <- attr(class(object), "package") %||% ".GlobalEnv"
    if (package != ".GlobalEnv" && !requireNamespace(package, quietly = TRUE)) {
        .abort("file", "The data of this result need the package
            {.pkg {package}}. Install it.")
    }
    if (is(object, "DelayedArray")) {
        DelayedArray::seedApply(object, .loadClassOf)
    }
    invisible()
}

# Some of DelayedArray's functions have moved to S4Arrays. Its namespace sees
# them in either case, as its own or as imports.
.arrayFunction <- function(name) get(name, asNamespace("DelayedArray"))

.writeRows <- function(sink, rows, values) {
    grid <- .arrayFunction("ArbitraryArrayGrid")(list(
        c(rows[[1L]] - 1L, max(rows), nrow(sink)), ncol(sink)
    ))
    .arrayFunction("write_block")(sink, grid[[2L, 1L]], values)
}

# A subset hides the shape of its chunks, which is then scaled from the file's.
.chunkShape <- function(values) {
    seed <- DelayedArray::seedApply(values, identity)[[1L]]
    inFile <- DelayedArray::chunkdim(seed)
    DelayedArray::chunkdim(values) %||% if (length(inFile) == 2L) {
        ceiling(inFile / dim(seed) * dim(values))
    } else {
        c(1L, 1L)
    }
}

# Only the latest scratch copy is kept.
.scratch <- new.env(parent = emptyenv())

.hasScratchCopy <- function(values) {
    isS4(values) && identical(.scratch$values, values) &&
        identical(.scratch$stamp, .stampOf(.filesOf(values))) &&
        all(file.exists(.scratch$files))
}

# Each of the `bands` lists the blocks that share their chunks. Without room for
# the copy, the reading is slow but still right.
.makeScratchCopy <- function(values, bands, columnRuns) {
    unlink(.scratch$files)
    .scratch$values <- NULL
    .scratch$blocks <- unlist(bands, recursive = FALSE)
    .scratch$files <- tempfile(rep("conemix", length(.scratch$blocks)))
    files <- split(.scratch$files, rep(seq_along(bands), lengths(bands)))
    for (b in seq_along(bands)) {
        for (run in columnRuns) .copyTile(values, bands[[b]], run, files[[b]])
    }
    sizes <- 8 * lengths(.scratch$blocks) * ncol(values)
    if (identical(file.size(.scratch$files), sizes)) {
        .scratch$values <- values
        .scratch$stamp <- .stampOf(.filesOf(values))
    } else {
        unlink(.scratch$files)
    }
}

.copyTile <- function(values, blocks, columns, files) {
    rows <- unlist(blocks)
    .makeRoom(values, 4 * length(rows) * length(columns))
    tile <- unname(.asDoubles(values[rows, columns, drop = FALSE]))
    for (i in seq_along(blocks)) {
        part <- tile[blocks[[i]] - rows[[1L]] + 1L, ]
        dim(part) <- NULL
        connection <- file(files[[i]], "ab")
        writeBin(part, connection)
        close(connection)
    }
}

.readScratchRows <- function(values, rows) {
    starts <- vapply(.scratch$blocks, `[[`, integer(1), 1L)
    owner <- findInterval(rows, starts)
    readBlock <- function(b) {
        shape <- c(length(.scratch$blocks[[b]]), ncol(values))
        .makeRoom(values, prod(shape))
        `dim<-`(readBin(.scratch$files[[b]], "double", prod(shape)), shape)
    }
    if (length(rows) > 0L && identical(rows, .scratch$blocks[[owner[[1L]]]])) {
        result <- readBlock(owner[[1L]])
    } else {
        result <- matrix(0, length(rows), ncol(values))
        for (b in unique(owner)) {
            at <- which(owner == b)
            result[at, ] <- readBlock(b)[rows[at] - starts[[b]] + 1L, ]
        }
    }
    dimnames(result) <- list(rownames(values)[rows], colnames(values))
    result
}
