# A designed mixture as it stands, and as other laboratories might deliver it.
alteredCopies <- function(set) {
    x <- set$X
    copy <- function(x, samples = seq_len(ncol(x))) {
        list(X = x[, samples], A = set$A[samples, ])
    }
    # Enough of the design must be left to tell the sources apart.
    repeat {
        nKept <- max(ncol(set$A) + 1L, ceiling(0.7 * ncol(x)))
        kept <- sort(sample.int(ncol(x), nKept))
        if (qr(set$A[kept, ])$rank == ncol(set$A)) break
    }
    list(
        asGiven = copy(x),
        halfTheGenes = copy(x[stats::runif(nrow(x)) < 0.5, ]),
        brightestThird = copy(x[rank(-rowMeans(x)) <= nrow(x) / 3, ]),
        fewerSamples = copy(x, kept),
        unequalDepth = copy(t(t(x) * stats::rlnorm(ncol(x), sdlog = 0.15))),
        quantileNormalised = copy(limma::normalizeQuantiles(x)),
        noisier = copy(x * stats::rlnorm(length(x), sdlog = 0.1))
    )
}

# The error in the proportions, with k given.
panelError <- function(set) {
    shareError(mixingProportions(cam(set$X, ncol(set$A))), set$A)
}

# Runs `code` with some of the package's constants changed.
withConstants <- function(changes, code) {
    usual <- conemix:::.constants
    set <- function(to) utils::assignInNamespace(".constants", to, "conemix")
    on.exit(set(usual))
    set(utils::modifyList(usual, changes))
    code
}
