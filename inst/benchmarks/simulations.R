# The simulations of the paper's sections IV.A and IV.B, beside NMF and ICA.
source("inst/benchmarks/common.R")
RcppML::setRcppMLthreads(1L)

# Each takes features by samples and k, and returns A.
methods <- list(
    refined = function(x, k) mixingMatrix(cam(x, k)),
    classic = function(x, k) mixingMatrix(cam(x, k, "classic")),
    NMF = function(x, k) {
        seed <- sample.int(1e6, 1L)
        t(RcppML::nmf(x / mean(x), k, verbose = FALSE, seed = seed)$h)
    },
    ICA = function(x, k) {
        mixing <- t(fastICA::fastICA(x, k, method = "C")$A)
        sweep(mixing, 2L, sign(colSums(mixing)), "*")
    }
)

# A fit that finds too few edges scores as the features' mean direction would.
scoreMethod <- function(method, truth) {
    k <- ncol(truth$A)
    mixing <- tryCatch(methods[[method]](truth$X, k),
        conemix_k_error = function(e) replicate(k, colMeans(truth$X))
    )
    sources <- projectOnCone(truth$X, mixing)$coefficients
    index <- matchSources(truth$A, mixing)$index
    c(
        EA = mixingAccuracy(truth$A, mixing),
        ES = sourceAccuracy(truth$S, sources, index),
        trueK = if (method == "refined") nSources(cam(truth$X)) == k
    )
}

# The peers take neither negative values nor more sources than samples.
scoreDesign <- function(name, draw, withPeers = FALSE) {
    tried <- if (withPeers) names(methods) else c("refined", "classic")
    do.call(rbind, lapply(tried, function(method) {
        scores <- overSeeds(seq_len(20L), function() {
            scoreMethod(method, draw())
        })
        figures(method, name, rowMeans(scores))
    }))
}

profiles <- realData("gse11058_abbas_584")$S_full
scoreProfiles <- function(nSamples, snr) {
    scoreDesign(sprintf("%d samples, %d dB", nSamples, snr), function() {
        sources <- profiles[sample(nrow(profiles), 7069L), ]
        simulateMixtures("profiles",
            nSamples = nSamples, snr = snr, sources = sources
        )
    }, withPeers = nSamples >= ncol(profiles))
}

report(do.call(rbind, c(
    list(scoreDesign("synthetic", simulateMixtures)),
    Map(scoreProfiles, rep(c(6L, 4L, 3L), each = 2L), c(19L, 28L))
)), "simulations")
