# Counts of three sources, with gene-like names.
smallCounts <- function(nSamples = 8, nFeatures = 600) {
    truth <- simulated(nFeatures = nFeatures, nSamples = nSamples)
    truth$X <- round(truth$X)
    rownames(truth$X) <- rownames(truth$S) <- paste0("Gene", seq_len(nFeatures))
    truth
}

limmaObject <- function(class, ...) {
    new(methods::getClass(class, where = asNamespace("limma")), list(...))
}

readQuietly <- function(...) suppressMessages(.readMixtures(...))

# The rows that count as signal.
signalOf <- function(...) {
    data <- readQuietly(...)
    .readRows(data$values, setdiff(seq_len(nrow(data$values)), data$excluded))
}

# The value of the quoted `code` in a new R process, which has read `saved`.
inNewSession <- function(saved, code) {
    files <- withr::local_tempfile(pattern = c("in", "out", "script"))
    saveRDS(saved, files[[1]])
    writeLines(deparse(bquote({
        .libPaths(.(.libPaths()))
        library(conemix)
        saved <- readRDS(.(files[[1]]))
        saveRDS(.(code), .(files[[2]]))
    })), files[[3]])
    log <- system2(file.path(R.home("bin"), "Rscript"), shQuote(files[[3]]),
        stdout = TRUE, stderr = TRUE, env = "R_TESTS="
    )
    if (!file.exists(files[[2]])) stop(paste(log, collapse = "\n"))
    readRDS(files[[2]])
}

# A copy of `x` in a file that lasts as long as the caller.
asHdf5 <- function(x, envir = parent.frame()) {
    file <- withr::local_tempfile(fileext = ".h5", .local_envir = envir)
    HDF5Array::writeHDF5Array(x, file, "x", with.dimnames = TRUE)
}
