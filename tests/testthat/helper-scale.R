# Three cell types whose markers vary together between people, by `variation` on
# the log scale. `cells` are the shares of cells, and the first type has a
# quarter of the others' signal per cell.
peopleMixtures <- function(nSamples = 30, variation = 0.2, seed = 1) {
    withr::local_seed(seed)
    types <- c("granule", "lymph", "mono")
    sources <- simulateMixtures("expression", nFeatures = 1000)$S
    colnames(sources) <- types
    cells <- matrix(rgamma(3 * nSamples, c(24, 10, 6)), nSamples, byrow = TRUE)
    cells <- proportions(cells, 1)
    dimnames(cells) <- list(paste0("person", seq_len(nSamples)), types)
    signal <- proportions(sweep(cells, 2, c(0.25, 1, 1), "*"), 1)
    x <- tcrossprod(sources, signal)
    owner <- rep(1:3, each = 30)
    x[1:90, ] <- x[1:90, ] *
        matrix(rlnorm(3 * nSamples, 0, variation), 3)[owner, ]
    list(
        X = x * rlnorm(length(x), 0, 0.1), S = sources, cells = cells,
        signal = signal, markers = split(rownames(x)[1:90], types[owner])
    )
}

# Adds two features that take from a tenth to most of each sample's reads, and
# brings all samples to one total.
withGlobins <- function(x) {
    globin <- colSums(x) * withr::with_seed(2, runif(ncol(x), 0.05, 1.5))
    proportions(rbind(x, HBA = globin, HBB = globin), 2) * 1e6
}

noticeOf <- function(fit) paste(.scaleNotice(fit), collapse = " ")

shallowCounts <- function(x, nReads) {
    x[] <- withr::with_seed(1, rpois(length(x), proportions(x, 2) * nReads))
    x
}
