# The only code that reads the values of a possibly huge matrix.

.cellsPerBlock <- 2^21
# Cells held in memory to work on, as from 5,000 to 60,000 rows.
.workingCells <- 2^22
.fewestRows <- 5000
.mostRows <- 60000

# Calls fun(block, rows) on consecutive rows of `values`, each block a dense
# matrix of doubles, and returns the list of results. A function that copies
# nothing can ask for a dense matrix `whole`, which saves cutting it up.
.mapBlocks <- function(values, fun, whole = FALSE) {
    if (.isLink(values)) values <- values[]
    if (whole && .isDense(values)) {
        return(list(fun(values, seq_len(nrow(values)))))
    }
    lapply(.rowBlocks(values), function(rows) {
        fun(.readRows(values, rows), rows)
    })
}

# The given rows as a dense matrix of doubles.
.readRows <- function(values, rows) {
    if (.isLink(values)) values <- values[]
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
    if (.isLink(values)) values <- values[]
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

# A name for every row, for results that list features.
.featureIds <- function(data) {
    numbers <- data$image$index %||% seq_len(nrow(data$values))
    .labels(rownames(data$values), numbers)
}

.sampleIds <- function(data) {
    .labels(colnames(data$values), seq_len(ncol(data$values)))
}

# How many rows to hold in memory and work on.
.workingSize <- function(nSamples) {
    max(.fewestRows, min(.mostRows, .workingCells %/% nSamples))
}

.magnitude <- function(data) {
    max(abs(data$range))
}

# readRDS() loads no package, and an S4 object is inert without its own.
.loadClassOf <- function(object) {
    package <- attr(class(object), "package")
    if (isS4(object) && !is.null(package) && package != ".GlobalEnv") {
        if (!requireNamespace(package, quietly = TRUE)) {
            .abort("file", "The data of this result need the package
                {.pkg {package}}. Install it.")
        }
    }
    if (isS4(object) && is(object, "DelayedArray")) {
        DelayedArray::seedApply(object, .loadClassOf)
    }
    invisible()
}

.isLink <- function(values) inherits(values, "conemixLink")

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

# Some of DelayedArray's functions have moved to S4Arrays. Its namespace sees
# them in either case, as its own or as imports.
.arrayFunction <- function(name) get(name, asNamespace("DelayedArray"))

.writeRows <- function(sink, rows, values) {
    grid <- .arrayFunction("ArbitraryArrayGrid")(list(
        c(rows[[1L]] - 1L, max(rows), nrow(sink)), ncol(sink)
    ))
    .arrayFunction("write_block")(sink, grid[[2L, 1L]], values)
}
