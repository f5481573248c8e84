# The paper's section IV.B: means over 50 draws per number of samples and SNR.
source("inst/benchmarks/common.R")
source("inst/benchmarks/peers.R")
RcppML::setRcppMLthreads(1L)
profiles <- realData("gse11058_abbas_584")$S_full

scoreMixing <- function(truth, mixing, chosenK = NA) {
    sources <- projectOnCone(truth$X, mixing)$coefficients
    index <- matchSources(truth$A, mixing)$index
    dominance <- truth$S / rowSums(truth$S)
    specific <- unique(c(apply(-dominance, 2L, order)[seq_len(800L), ]))
    c(
        EA = mixingAccuracy(truth$A, mixing),
        ES = sourceAccuracy(truth$S, sources, index),
        ESspecific = sourceAccuracy(
            truth$S[specific, ], sources[specific, ], index
        ),
        trueK = chosenK == 4L
    )
}

# A fit that finds too few edges scores as the features' mean direction would.
scoreCam <- function(truth, method, chooseK) {
    mixing <- tryCatch(mixingMatrix(cam(truth$X, 4L, method)),
        conemix_k_error = function(e) replicate(4L, colMeans(truth$X))
    )
    chosenK <- if (chooseK) nSources(cam(truth$X, method = method)) else NA
    scoreMixing(truth, mixing, chosenK)
}

scoreDraw <- function(nSamples, snr) {
    truth <- profileMixtures(profiles, nSamples, snr)
    scores <- list(
        refined = scoreCam(truth, "refined", chooseK = TRUE),
        classic = scoreCam(truth, "classic", chooseK = FALSE)
    )
    # No peer handles more sources than samples.
    if (nSamples >= 4L) {
        scores <- c(scores, lapply(peers, function(peer) {
            scoreMixing(truth, peer(truth$X, 4L))
        }))
    }
    unlist(scores)
}

design <- expand.grid(snr = seq(19L, 34L, by = 3L), nSamples = c(4L, 6L, 3L))
rows <- lapply(seq_len(nrow(design)), function(i) {
    means <- rowMeans(overSeeds(100L * i + seq_len(50L), function() {
        scoreDraw(design$nSamples[[i]], design$snr[[i]])
    }))
    measures <- unique(sub(".*[.]", "", names(means)))
    data.frame(
        nSamples = design$nSamples[[i]], snr = design$snr[[i]],
        method = unique(sub("[.].*", "", names(means))),
        matrix(means, ncol = 4L, byrow = TRUE, dimnames = list(NULL, measures))
    )
})
report(do.call(rbind, rows), "profiles")
