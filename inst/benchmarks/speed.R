# Time on two threads, beside RcppML's NMF, and the peak of memory. It needs
# Linux and about 8 GB. Run nothing else meanwhile.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
RcppML::setRcppMLthreads(2L)

seconds <- function(run, times) {
    stats::median(replicate(times, system.time(suppressMessages(
        suppressWarnings(run())
    ))[["elapsed"]]))
}

# The unit of time, U, is one k-means run on the rat tissues' brightest rows.
rat <- realData("gse19830_rat")$X
norms <- sqrt(rowSums(rat^2))
bright <- (rat / norms)[order(-norms)[seq_len(5000L)], ]
unit <- withr::with_seed(1L, seconds(function() {
    stats::kmeans(bright, 30L, iter.max = 100L, nstart = 20L)
}, 7L))

# NMF fits only the true k, and runs once on large data.
timed <- function(task, run, nmf = NULL, times = 5L) {
    withr::local_seed(1L)
    figures("time", task, c(
        conemix = seconds(run, times),
        NMF = if (!is.null(nmf)) seconds(nmf, if (times < 5L) 1L else times)
    ) / unit)
}
blind <- function(x, ...) function() cam(x, ..., nThreads = 2L)
nmf <- function(x, k) function() RcppML::nmf(x, k, verbose = FALSE)

# Column by column, to hold one copy.
largeMixtures <- function(nFeatures, nSamples) {
    withr::local_seed(1L)
    truth <- simulateMixtures("expression", nFeatures, 1L, 5L, Inf)
    shares <- prop.table(matrix(stats::rexp(5L * nSamples), 5L), 2L)
    x <- matrix(0, nFeatures, nSamples)
    for (m in seq_len(nSamples)) {
        x[, m] <- truth$S %*% shares[, m] * stats::rlnorm(nFeatures, 0, 0.1)
    }
    x
}

# In a fresh process: the gigabytes held before the fit, and at its peak. The
# packages that a first fit loads are there before.
memoryOf <- function(task, open, fit = "cam(x, nThreads = 2)") {
    script <- withr::local_tempfile(lines = c(
        "library(conemix)", "small <- simulateMixtures('expression', 200)",
        "small <- camGuided(small$X, sources = small$S)",
        paste("x <-", open), "invisible(gc())",
        "gb <- function(field) 1024e-9 * as.numeric(gsub('[^0-9]', '',",
        "    grep(field, readLines('/proc/self/status'), value = TRUE)))",
        "before <- gb('VmRSS')", paste("fit <-", fit),
        "cat(before, gb('VmHWM'))"
    ))
    gb <- scan(text = system2("Rscript", script, stdout = TRUE), quiet = TRUE)
    figures("memory", task, c(before = gb[[1L]], peak = gb[[2L]]))
}

ordinaryRows <- function() {
    people <- cohorts()
    tumours <- realData("tcga_crc")$X
    spots <- realData("starmap_cortex")$X
    do.call(rbind, c(
        list(
            timed("Rat tissues, k = 3", blind(rat, 3L), nmf(rat, 3L)),
            timed("Rat tissues", blind(rat)),
            timed("Rat tissues, classic", blind(rat, method = "classic")),
            timed("starmap_cortex", blind(spots))
        ),
        Map(function(set, name) {
            timed(name, blind(set$X))
        }, people, names(people)),
        list(timed("Colorectal tumours, camTissue()", function() {
            camTissue(tumours, nThreads = 2L)
        }))
    ))
}

largeRows <- function() {
    wide <- largeMixtures(20000L, 2000L)
    tall <- largeMixtures(850000L, 200L)
    fit <- cam(tall[seq(1L, nrow(tall), length.out = 20000L), ], 5L)
    samples <- data.frame(group = gl(2L, 100L))
    files <- withr::local_tempfile(fileext = c(".rds", ".h5"))
    rows <- rbind(
        timed("20,000 x 2,000", blind(wide), nmf(wide, 5L), 3L),
        timed("850,000 x 200", blind(tall), nmf(tall, 5L), 3L),
        timed("20,000 x 200, testSources()", function() {
            testSources(fit, ~group, samples, nThreads = 2L)
        }, times = 3L)
    )
    saveRDS(tall, files[[1L]], compress = FALSE)
    HDF5Array::writeHDF5Array(tall, files[[2L]], "x", level = 0L)
    rbind(
        rows, memoryOf("In memory", sprintf("readRDS('%s')", files[[1L]])),
        memoryOf("From HDF5", sprintf(
            "HDF5Array::HDF5Array('%s', 'x')", files[[2L]]
        ))
    )
}

# Against plain non-negative least squares, and against the data's own size.
referenceRows <- function(nFeatures) {
    mixed <- withr::with_seed(1L, {
        simulateMixtures("expression", nFeatures, 1000L, 5L)[c("X", "S")]
    })
    ours <- seconds(function() {
        camGuided(mixed$X, sources = mixed$S, nThreads = 2L)
    }, 5L)
    plain <- seconds(function() {
        for (m in seq_len(ncol(mixed$X))) nnls::nnls(mixed$S, mixed$X[, m])
    }, 5L)
    file <- withr::local_tempfile(fileext = ".rds")
    saveRDS(mixed, file, compress = FALSE)
    gb <- memoryOf(
        "", sprintf("readRDS('%s')", file),
        "camGuided(x$X, sources = x$S, nThreads = 2)"
    )$value
    task <- paste(format(nFeatures, big.mark = ","), "x 1,000")
    figures("referenceCost", task, c(
        timeOverNnls = ours / plain,
        addedMemoryOverData = diff(gb) / (8e-9 * length(mixed$X))
    ))
}

report(rbind(
    ordinaryRows(), referenceRows(2000L), referenceRows(20000L), largeRows()
), "speed")

processors <- grep("model name", readLines("/proc/cpuinfo"), value = TRUE)
report(data.frame(
    processor = sub(".*: ", "", processors[[1L]]), cores = length(processors),
    blas = basename(dirname(extSoftVersion()[["BLAS"]])), unit = unit,
    r = format(getRversion()), conemix = format(packageVersion("conemix"))
), "machine")
