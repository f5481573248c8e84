# Seeds for the C++ generators. Drawing them here, before any work is shared
# out, is what makes a fit independent of threads and back ends.
.drawSeeds <- function(n = 1L) {
    floor(stats::runif(n) * 2^32)
}

# Back ends draw from the stream for ports and job names. Undoing that leaves
# it where a serial run would, so that later results do not depend on them.
.keepingRandomState <- function(code) {
    state <- get(".Random.seed", globalenv())
    on.exit(assign(".Random.seed", state, globalenv()))
    code
}

# Keeps a back end running until the caller returns, as starting one is slow.
.startBackEnd <- function(compute, envir = parent.frame()) {
    backEnd <- compute$backEnd
    if (!is.null(backEnd) && !BiocParallel::bpisup(backEnd)) {
        .keepingRandomState(BiocParallel::bpstart(backEnd))
        stop <- as.call(list(function() {
            .keepingRandomState(BiocParallel::bpstop(backEnd))
        }))
        do.call(on.exit, list(stop, add = TRUE), envir = envir)
    }
}

# A back end's own seed decides the whole fit, and R's stream is left alone.
.underSeedOf <- function(backEnd, code) {
    seed <- if (!is.null(backEnd)) BiocParallel::bpRNGseed(backEnd)
    if (is.null(seed) || is.na(seed)) {
        return(code)
    }
    if (!exists(".Random.seed", globalenv())) .drawSeeds()
    .keepingRandomState({
        stream <- BiocParallel::bplapply(1L, function(task) {
            get(".Random.seed", globalenv())
        }, BPPARAM = SerialParam(RNGseed = seed))
        assign(".Random.seed", stream[[1L]], globalenv())
        code
    })
}

.checkCompute <- function(nThreads, BPPARAM = NULL, verbose = FALSE) {
    if (!is.null(BPPARAM) && !is(BPPARAM, "BiocParallelParam")) {
        .abort("argument", "{.arg BPPARAM} must be a BiocParallel back end,
            such as {.code SerialParam()}.")
    }
    list(
        nThreads = .checkThreads(nThreads),
        backEnd = if (!is(BPPARAM, "SerialParam")) BPPARAM,
        verbose = .checkFlag(verbose, "verbose")
    )
}
