#' Simulate mixtures with a known truth
#'
#' @details
#' The designs are:
#' * `"synthetic"`: the paper's section IV.A. Three sources in three samples,
#'   with negative entries in A and white noise at 12.4 dB. Half of the 1,600
#'   features are independent and exponential; the others are the absolute
#'   values of normal variables with a correlation of 0.9.
#' * `"profiles"`: the paper's section IV.B. The `sources` are mixed by a random
#'   matrix whose rows sum to one, and white noise is added, truncated so that
#'   the data stay non-negative. With at least as many samples as sources, A
#'   has a condition number of at most 4. With fewer, each of its columns is at
#'   least \eqn{\pi/7} from the cone of the others. The defaults are four
#'   sources in four samples at 28 dB.
#' * `"expression"`: like a microarray study. Three sources in twelve samples,
#'   with shares that are uniform over the simplex and multiplicative noise at
#'   20 dB, which is a coefficient of variation of 10%.
#'
#' Unless `sources` are given, the last two designs draw 2,000 correlated,
#' log-normal features, of which `pureFraction` per source are pure markers.
#'
#' @param design String, the design.
#' @param nFeatures,nSamples,k Integers, the size of the data and the number of
#'   sources. `NULL` takes the design's own.
#' @param snr Number, the signal-to-noise ratio in decibels (Eq. 6); `Inf` for
#'   no noise.
#' @param sources Non-negative matrix, features by sources, to use as S.
#' @param mixing Numeric matrix, samples by sources, to use as A.
#' @param pureFraction Number, the share of the features that are found in one
#'   source only, for each source.
#'
#' @return A list of the data `X` (features by samples), the mixing matrix `A`
#'   (samples by sources) and the sources `S` (features by sources).
#'
#' @examples
#' paper <- simulateMixtures()
#' paper$A
#'
#' underdetermined <- simulateMixtures("profiles", nSamples = 3, snr = Inf)
#' dim(underdetermined$A)
#' @export
simulateMixtures <- function(design = c("synthetic", "profiles", "expression"),
    nFeatures = NULL, nSamples = NULL, k = NULL, snr = NULL, sources = NULL,
    mixing = NULL, pureFraction = 0.03) {
    design <- .checkChoice(design, "design", names(.designs))
    if (!is.null(sources)) sources <- .asMatrix(sources, "sources")
    if (!is.null(mixing)) mixing <- .asMatrix(mixing, "mixing")
    plan <- .designs[[design]]
    nFeatures <- .agreedSize("nFeatures", c(nFeatures, nrow(sources)), plan)
    nSamples <- .agreedSize("nSamples", c(nSamples, nrow(mixing)), plan)
    k <- .agreedSize("k", c(k, ncol(sources), ncol(mixing)), plan)
    pureFraction <- .checkNumber(pureFraction, "pureFraction", 0, 1 / k)
    snr <- .checkNumber(snr %||% plan$snr, "snr", -100)

    sources <- sources %||% switch(design,
        synthetic = .syntheticSources(nFeatures, k),
        .logNormalSources(nFeatures, k, pureFraction)
    )
    mixing <- mixing %||% switch(design,
        synthetic = .syntheticMixing(nSamples, k),
        profiles = .separableMixing(nSamples, k),
        expression = .randomShares(nSamples, k)
    )
    rownames(sources) <- rownames(sources) %||% .numbered("feature", nFeatures)
    rownames(mixing) <- rownames(mixing) %||% .numbered("sample", nSamples)
    colnames(sources) <- colnames(mixing) <-
        colnames(sources) %||% colnames(mixing) %||% .numbered("source", k)
    x <- .addNoise(tcrossprod(sources, mixing), design, 10^(-snr / 20))
    list(X = x, A = mixing, S = sources)
}

.designs <- list(
    synthetic = list(nFeatures = 1600L, nSamples = 3L, k = 3L, snr = 12.4),
    profiles = list(nFeatures = 2000L, nSamples = 4L, k = 4L, snr = 28),
    expression = list(nFeatures = 2000L, nSamples = 12L, k = 3L, snr = 20)
)

.agreedSize <- function(name, given, plan) {
    if (length(unique(given)) > 1L) {
        .abort("argument", "The arguments disagree about {.arg {name}}:
            {unique(given)}.")
    }
    .checkCount(unique(given) %||% plan[[name]], name)
}

.addNoise <- function(clean, design, noiseToSignal) {
    noise <- stats::rnorm(length(clean))
    if (design == "expression") {
        sdLog <- sqrt(log1p(noiseToSignal^2))
        return(clean * exp(sdLog * noise - sdLog^2 / 2))
    }
    noisy <- clean + noise * noiseToSignal * sqrt(mean(clean^2))
    if (design == "profiles") pmax(noisy, 0) else noisy
}

.syntheticSources <- function(nFeatures, k) {
    nDependent <- nFeatures %/% 2L
    dependent <- sqrt(0.9) * stats::rnorm(nDependent) +
        sqrt(0.1) * stats::rnorm(nDependent * k)
    rbind(
        matrix(stats::rexp((nFeatures - nDependent) * k), ncol = k),
        matrix(abs(dependent), ncol = k)
    )
}

.logNormalSources <- function(nFeatures, k, pureFraction) {
    level <- stats::rnorm(nFeatures, mean = 5)
    deviations <- matrix(stats::rnorm(nFeatures * k, sd = 0.5), ncol = k)
    sources <- exp(level + deviations)
    owner <- rep(seq_len(k), each = floor(pureFraction * nFeatures))
    markers <- seq_along(owner)
    sources[markers, ] <- 0
    sources[cbind(markers, owner)] <- k * exp(level[markers])
    sources
}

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
    prop.table(matrix(stats::rexp(nSamples * k), nSamples), 1L)
}

# Draws until the matrix meets the paper's condition for its shape.
.separableMixing <- function(nSamples, k, maxDraws = 1e5) {
    for (draw in seq_len(maxDraws)) {
        if (nSamples >= k) {
            mixing <- .randomShares(nSamples, k)
            separable <- kappa(mixing, exact = TRUE) <= 4
        } else {
            mixing <- .sparseShares(nSamples, k)
            separable <- length(.cppEdges(mixing, pi / 7)) == k
        }
        if (separable) {
            return(mixing)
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
