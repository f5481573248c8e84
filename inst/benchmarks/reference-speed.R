# Time and memory for a reference from 100,000 cells and 20,000 genes, of which
# each cell shows 1,000. The unit U is one k-means run on the rat tissues.
source("inst/benchmarks/common.R")
source("inst/benchmarks/timing.R")

sparseCells <- function(nGenes = 20000L, nCells = 100000L, nSeen = 1000L) {
    step <- nGenes %/% nSeen
    # One gene of every `step`, so that each column's rows are in order.
    rows <- (seq_len(nSeen) - 1L) * step - 1L +
        sample.int(step, nSeen * nCells, replace = TRUE)
    methods::new(methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
        i = rows, p = nSeen * (0L:nCells), Dim = c(nGenes, nCells),
        x = rep_len(c(1, 1, 1, 2, 1, 5, 1, 3, 120), length(rows))
    )
}

# In GB. Linux alone keeps this peak, which takes in compiled code.
memory <- function(field) {
    line <- grep(field, readLines("/proc/self/status"), value = TRUE)
    as.numeric(gsub("[^0-9]", "", line)) / 2^20
}

unit <- withr::with_seed(1L, seconds(unitU))
cells <- withr::with_seed(2L, sparseCells())
labels <- withr::with_seed(3L, sample(20L, ncol(cells), replace = TRUE))
donors <- withr::with_seed(4L, sample(30L, ncol(cells), replace = TRUE))

build <- function(call) {
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- memory("VmRSS")
    time <- seconds(function() referenceProfiles(cells, labels, donors))
    data.frame(
        call = call, timeInU = time / unit, addedGb = memory("VmHWM") - before
    )
}
first <- build("first, which loads SummarizedExperiment")
report(rbind(first, build("second")), "reference-speed")
