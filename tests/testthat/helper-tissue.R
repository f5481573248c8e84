# Mixtures of cells that have the catalogue's markers, at the levels and with
# the contents of RNA that camTissue() expects. `usual` is the mean composition.
# A subtype has the markers of its parents too.
simulatedTissue <- function(usual, form = "blood", nSamples = 16, seed = 1) {
    withr::local_seed(seed)
    sources <- .catalogueSources()
    genes <- c(unique(unlist(sources$markers)), paste0("FILLER", 1:600))
    profiles <- matrix(1e-4, length(genes), length(usual),
        dimnames = list(genes, names(usual))
    )
    around <- function(level, n) level * exp(scale(stats::rnorm(n)) / 2)
    profiles[paste0("FILLER", 1:600), ] <- around(0.3, 600)
    kilobases <- .geneIds()$lengths[.markersOf("Housekeeping")]
    profiles[names(kilobases), ] <- exp(.usualSlope * .zeroFilled(
        scale(log(kilobases), scale = FALSE)
    ))
    content <- rep(1, length(usual))
    pattern <- stats::setNames(around(1, length(genes)), genes)
    for (j in seq_along(usual)) {
        type <- names(usual)[[j]]
        while (!is.na(type)) {
            cells <- .signalOf(type, form)
            own <- .markersOf(type)
            levels <- cells$pure * pattern[own] / exp(mean(log(pattern[own])))
            type <- sources$parent[match(type, sources$source)]
            # A subtype's content only scales its markers against its siblings'.
            if (!is.na(type)) levels <- levels * cells$content
            profiles[own, j] <- pmax(profiles[own, j], levels)
            content[[j]] <- cells$content
        }
    }
    shares <- prop.table(t(replicate(nSamples, {
        stats::rgamma(length(usual), 40 * prop.table(usual))
    })), 1L)
    dimnames(shares) <- list(paste0("s", seq_len(nSamples)), names(usual))
    x <- profiles %*% (t(shares) * content)
    list(X = 1000 * x * stats::rlnorm(length(x), sdlog = 0.1), A = shares)
}

wholeBlood <- c(T = 22, B = 4, NK = 4.5, Monocyte = 7.5, Neutrophil = 62)
infiltrate <- c(T = 6, Macrophage = 6, Fibroblast = 8, Endothelial = 4)

cellsIn <- function(...) mixingProportions(suppressMessages(camTissue(...)))

# The error in the types that `truth` has.
cellError <- function(shares, truth) rmse(shares[, colnames(truth)], truth)

printed <- function(x) gsub("\\s+", " ", testthat::capture_output(print(x)))
