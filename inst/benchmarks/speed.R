# Times on data of ordinary size. Run nothing else meanwhile.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
source("inst/benchmarks/timing.R")

cohortRows <- function() {
    sets <- cohorts()
    measure(paste("Cohort", names(sets)), vapply(sets, function(set) {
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
        measure("U itself", stats::median(replicate(5L, seconds(unitU))), "s"),
        measure("sectorCluster, 5,000 x 21, one thread", inU(function() {
            sectorCluster(bright)
        })),
        measure("Rat, k = 3", inU(tenTimes) / 10, nmf = nmf(rat, 3L)),
        measure("Rat, k = 2:8", inU(twoThreads)),
        measure("Rat, k = 2:8, classic", inU(function() {
            cam(rat, method = "classic", nThreads = 2L)
        })),
        measure("Rat, k = 2:8: gain from the second thread",
            timeRatio(function() cam(rat), twoThreads), "x"
        ),
        measure("projectOnCone, 100,000 x 50: gain over an nnls loop",
            timeRatio(loop, function() projectOnCone(x, basis)), "x"
        )
    )
}

# The core takes the widest vectors that the processor has.
widestVectors <- function() {
    flags <- grep("^flags", readLines("/proc/cpuinfo"), value = TRUE)[1L]
    offered <- intersect(c("avx512f", "avx2"), strsplit(flags, " ")[[1L]])
    c(offered, "portable")[[1L]]
}

speed <- withr::with_seed(1L, rbind(smallRows(), cohortRows()))
report(speed, "speed")
processor <- grep("model name", readLines("/proc/cpuinfo"), value = TRUE)
report(data.frame(
    processor = sub(".*: ", "", processor[[1L]]), cores = length(processor),
    kernel = widestVectors(),
    blas = basename(dirname(extSoftVersion()[["BLAS"]])),
    r = format(getRversion())
), "hardware")
