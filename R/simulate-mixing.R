# Random mixing matrices for simulateMixtures(). All have rows that sum to one.

.syntheticMixing <- function(nSamples, k) {
    if (nSamples != 3L || k != 3L) {
        .abort(
            "argument", "The synthetic design has 3 sources in 3 samples.",
            "Give {.arg mixing}, or choose another design."
        )
    }
    rbind(c(-0.1, 0.5, 0.6), c(0.6, -0.1, 0.5), c(0.5, 0.6, -0.1))
}

.randomShares <- function(nSamples, k) {
    shares <- matrix(stats::rexp(nSamples * k), nSamples)
    shares / rowSums(shares)
}

# Draws until the matrix meets the paper's condition for its shape.
.separableMixing <- function(nSamples, k, maxDraws = 1e5) {
    for (draw in seq_len(maxDraws)) {
        if (nSamples >= k) {
            mixing <- .randomShares(nSamples, k)
            if (kappa(mixing, exact = TRUE) <= 4) {
                return(mixing)
            }
        } else {
            mixing <- .sparseShares(nSamples, k)
            if (.standsApart(mixing, pi / 7)) {
                return(mixing)
            }
        }
    }
    .abort(
        "argument", "No random mixing matrix of {k} sources in {nSamples}
        samples met the design's condition.",
        "Use fewer sources or more samples, or give {.arg mixing}."
    )
}

# Columns can only stand well apart in few dimensions if they lie near the
# faces of the orthant, so each is built with one small entry.
.sparseShares <- function(nSamples, k) {
    shares <- matrix(stats::runif(nSamples * k), nSamples)
    faces <- sample(rep_len(sample.int(nSamples), k))
    shares[cbind(faces, seq_len(k))] <- stats::runif(k, 0, 0.02)
    shares / rowSums(shares)
}

.standsApart <- function(mixing, angle) {
    length(.cppEdges(mixing, angle)) == ncol(mixing)
}
