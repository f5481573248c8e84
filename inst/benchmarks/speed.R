# Times as multiples of U, a k-means run in the same process; medians of five.
# Memory is read from /proc, so this needs Linux, and about 8 GB. Run nothing
# else meanwhile.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

seconds <- function(run) system.time(run())[["elapsed"]]

# Each repeat times both in turn, so a change in the machine's speed cancels.
timeRatio <- function(run, baseline) {
    stats::median(replicate(5L, seconds(run) / seconds(baseline)))
}

largeMixtures <- function(nFeatures, nSamples) {
    truth <- simulateMixtures("expression", nFeatures, 1L, 5L, Inf)
    shares <- prop.table(matrix(stats::rexp(5L * nSamples), 5L), 2L)
    x <- matrix(0, nFeatures, nSamples)
    for (m in seq_len(nSamples)) {
        x[, m] <- truth$S %*% shares[, m] * stats::rlnorm(nFeatures, 0, 0.1)
    }
    x
}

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

rat <- realData("gse19830_rat")$X
lengths <- sqrt(rowSums(rat^2))
bright <- (rat / lengths)[order(-lengths)[seq_len(5000L)], ]
unitU <- function() {
    suppressWarnings(stats::kmeans(bright, 30L, iter.max = 100L, nstart = 20L))
}
inU <- function(run) timeRatio(run, unitU)
nmf <- function(x, k) {
    RcppML::setRcppMLthreads(2L)
    inU(function() RcppML::nmf(x, k, verbose = FALSE))
}
row <- function(task, value, unit = "U", nmf = NA_real_) {
    data.frame(task = task, value = value, unit = unit, nmf = nmf)
}

cohortRows <- function() {
    sets <- cohorts()
    row(paste("Cohort", names(sets)), vapply(sets, function(set) {
        inU(function() suppressMessages(cam(set$X, nThreads = 2L)))
    }, numeric(1), USE.NAMES = FALSE))
}

smallRows <- function() {
    basis <- matrix(stats::runif(400L), 50L)
    x <- matrix(stats::rexp(8e5), ncol = 8L) %*% t(basis) + stats::rnorm(5e6)
    loop <- function() apply(x, 1L, function(one) nnls::nnls(basis, one)$x)
    stopifnot(all.equal(t(loop()), projectOnCone(x, basis)$coefficients))
    # One such call is too short to time.
    tenTimes <- function() for (i in seq_len(10L)) cam(rat, 3L, nThreads = 2L)
    twoThreads <- function() cam(rat, nThreads = 2L)
    rbind(
        row("U itself", stats::median(replicate(5L, seconds(unitU))), "s"),
        row("sectorCluster, 5,000 x 21, one thread", inU(function() {
            sectorCluster(bright)
        })),
        row("Rat, k = 3", inU(tenTimes) / 10, nmf = nmf(rat, 3L)),
        row("Rat, k = 2:8", inU(twoThreads)),
        row("Rat, k = 2:8, classic", inU(function() {
            cam(rat, method = "classic", nThreads = 2L)
        })),
        row("Rat, k = 2:8: gain from the second thread",
            timeRatio(function() cam(rat), twoThreads), "x"
        ),
        row("projectOnCone, 100,000 x 50: gain over an nnls loop",
            timeRatio(loop, function() projectOnCone(x, basis)), "x"
        )
    )
}

largeRows <- function() {
    fitter <- function(x) function() cam(x, nThreads = 2L)
    wide <- largeMixtures(20000L, 2000L)
    tall <- largeMixtures(850000L, 200L)
    files <- withr::local_tempfile(fileext = c(".rds", ".h5"))
    saveRDS(tall, files[[1L]], compress = FALSE)
    HDF5Array::writeHDF5Array(tall, files[[2L]], "x", level = 0L)
    dense <- memoryOf(sprintf("readRDS('%s')", files[[1L]]))
    onDisk <- memoryOf(sprintf("HDF5Array::HDF5Array('%s', 'x')", files[[2L]]))
    rbind(
        row("20,000 x 2,000, k = 2:8", inU(fitter(wide)), nmf = nmf(wide, 5L)),
        row("850,000 x 200, k = 2:8", inU(fitter(tall)), nmf = nmf(tall, 5L)),
        row("850,000 against 85,000 features",
            timeRatio(fitter(tall), fitter(largeMixtures(85000L, 200L))), "x"
        ),
        row("2,000 against 200 samples",
            timeRatio(fitter(wide), fitter(wide[, seq_len(200L)])), "x"
        ),
        row("850,000 x 200: added peak memory",
            1e9 * diff(dense) / (8 * length(tall)), "of the matrix"
        ),
        row("850,000 x 200 from HDF5: whole process", onDisk[[2L]], "GB")
    )
}

# The core takes the widest vectors that the processor has.
widestVectors <- function() {
    flags <- grep("^flags", readLines("/proc/cpuinfo"), value = TRUE)[1L]
    offered <- intersect(c("avx512f", "avx2"), strsplit(flags, " ")[[1L]])
    c(offered, "portable")[[1L]]
}

speed <- withr::with_seed(1L, rbind(smallRows(), cohortRows(), largeRows()))
report(speed, "speed")
processor <- grep("model name", readLines("/proc/cpuinfo"), value = TRUE)
report(data.frame(
    processor = sub(".*: ", "", processor[[1L]]), cores = length(processor),
    kernel = widestVectors(),
    blas = basename(dirname(extSoftVersion()[["BLAS"]])),
    r = format(getRversion())
), "hardware")
