# Mixtures of cells that have the catalogue's markers, at the levels and with
# the contents of RNA that camTissue() expects. `usual` is the mean composition.
simulatedTissue <- function(usual, group = "blood", nSamples = 16, seed = 1) {
    withr::local_seed(seed)
    cells <- .signalOf(names(usual), group, .cellSignal())
    fillers <- paste0("FILLER", seq_len(600))
    genes <- c(unique(cellMarkers()$feature), fillers)
    profiles <- matrix(1e-4, length(genes), length(usual),
        dimnames = list(genes, names(usual))
    )
    around <- function(level, n) level * exp(scale(stats::rnorm(n)) / 2)
    profiles[fillers, ] <- around(0.3, 600)
    profiles[.markersOf("Housekeeping"), ] <- around(1, 50)
    for (j in seq_along(usual)) {
        own <- c(.markersOf(names(usual)[[j]]), fillers[10 * j - 0:9])
        profiles[own, ] <- 1e-4
        profiles[own, j] <- around(cells$pure[[j]], length(own))
    }
    shares <- prop.table(t(replicate(nSamples, {
        stats::rgamma(length(usual), 40 * prop.table(usual))
    })), 1L)
    dimnames(shares) <- list(paste0("s", seq_len(nSamples)), names(usual))
    x <- profiles %*% (t(shares) * cells$content)
    list(X = 1000 * x * stats::rlnorm(length(x), sdlog = 0.1), A = shares)
}

wholeBlood <- c(T = 22, B = 5, NK = 5, Monocyte = 8, Neutrophil = 60)
