# Profiles are k times the size of the data, so they are made block by block,
# and can go straight to disk.

.checkProfileStorage <- function(file, shape, k) {
    if (is.null(file)) {
        return(.checkProfileMemory(8 * k * prod(shape)))
    }
    if (!is.character(file) || length(file) != 1L || is.na(file) ||
        !dir.exists(dirname(file))) {
        .abort("argument", "{.arg file} must be one path in a folder that
            exists, not {(.describe(file))}.")
    }
    if (file.exists(file)) {
        .abort("argument", "{.file {file}} exists, and is not overwritten.")
    }
    if (!requireNamespace("HDF5Array", quietly = TRUE)) {
        .abort("argument", "{.arg file} needs the package {.pkg HDF5Array}.")
    }
}

# Building the result takes a second copy.
.checkProfileMemory <- function(bytes) {
    limit <- getOption("conemix.memoryLimit") %||% .installedMemory()
    if (2 * bytes > limit) {
        .abort(
            "limit", "The profiles are {signif(bytes / 1e9, 2)} GB, and need
            twice that much memory, but there is only {signif(limit / 1e9, 2)}
            GB.", "Choose some {.arg features}, or give a {.arg file} to keep
            them on disk."
        )
    }
}

# `estimate(rows)` gives the `values` and `reliability` of some result rows.
.collectProfiles <- function(estimate, shape, sources, file) {
    size <- max(1L, .cellsPerBlock %/% (shape[[2L]] * length(sources)))
    rows <- seq_len(shape[[1L]])
    reliability <- matrix(0, shape[[1L]], length(sources),
        dimnames = list(NULL, sources)
    )
    stores <- lapply(seq_along(sources), .openStore, shape, size, file)
    for (at in split(rows, (rows - 1L) %/% size)) {
        found <- estimate(at)
        reliability[at, ] <- found$reliability
        for (j in seq_along(stores)) {
            if (is.null(file)) {
                stores[[j]][at, ] <- found$values[[j]]
            } else {
                .writeRows(stores[[j]], at, found$values[[j]])
            }
        }
    }
    if (!is.null(file)) stores <- lapply(stores, methods::as, "DelayedArray")
    list(profiles = stats::setNames(stores, sources), reliability = reliability)
}

# Data sets are numbered, as HDF5 would take a slash in a name for a folder.
.openStore <- function(number, shape, blockRows, file) {
    if (is.null(file)) {
        return(matrix(0, shape[[1L]], shape[[2L]]))
    }
    HDF5Array::HDF5RealizationSink(shape,
        filepath = file, name = paste0("source", number),
        chunkdim = as.integer(c(min(blockRows, shape[[1L]]), shape[[2L]]))
    )
}

.writeRows <- function(sink, rows, values) {
    grid <- DelayedArray::ArbitraryArrayGrid(list(
        c(rows[[1L]] - 1L, max(rows), nrow(sink)), ncol(sink)
    ))
    DelayedArray::write_block(sink, grid[[2L, 1L]], values)
}
