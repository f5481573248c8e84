# The peak of memory on large data. It is read from /proc, so this needs Linux.
source("inst/benchmarks/common.R")
source("inst/benchmarks/timing.R")

# In a fresh process: the gigabytes held before the fit, and at its peak.
memoryOf <- function(open) {
    script <- withr::local_tempfile(lines = c(
        "library(conemix)", paste("x <-", open), "invisible(gc())",
        "gb <- function(field) 1024e-9 * as.numeric(gsub('[^0-9]', '',",
        "    grep(field, readLines('/proc/self/status'), value = TRUE)))",
        "before <- gb('VmRSS')", "fit <- cam(x, nThreads = 2)",
        "cat(before, gb('VmHWM'))"
    ))
    scan(text = system2("Rscript", script, stdout = TRUE), quiet = TRUE)
}

memoryRows <- function() {
    tall <- largeMixtures(850000L, 200L)
    files <- withr::local_tempfile(fileext = c(".rds", ".h5"))
    saveRDS(tall, files[[1L]], compress = FALSE)
    HDF5Array::writeHDF5Array(tall, files[[2L]], "x", level = 0L)
    dense <- memoryOf(sprintf("readRDS('%s')", files[[1L]]))
    onDisk <- memoryOf(sprintf("HDF5Array::HDF5Array('%s', 'x')", files[[2L]]))
    rbind(
        measure("850,000 x 200: added peak memory",
            1e9 * diff(dense) / (8 * length(tall)), "of the matrix"
        ),
        measure("850,000 x 200 from HDF5: whole process", onDisk[[2L]], "GB")
    )
}

report(withr::with_seed(1L, memoryRows()), "memory")
