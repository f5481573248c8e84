# Blind fits of mixtures whose design is known: as given and altered, as shallow
# counts, and as an image.
source("inst/benchmarks/common.R")

# With k given, and under the pairing of columns that makes it least.
shareError <- function(x, truth, ...) {
    shares <- mixingProportions(cam(x, ncol(truth), ...))
    squares <- apply(shares, 2L, function(own) colMeans((truth - own)^2))
    sqrt(mean(pairedScores(-squares, squares)))
}

scoreDesign <- function(set) {
    c(
        trueK = ncol(set$A), chosenK = nSources(cam(set$X)),
        rmse = shareError(set$X, set$A),
        classic = shareError(set$X, set$A, method = "classic")
    )
}

# As other laboratories might have delivered the set.
scoreAltered <- function(set) {
    x <- set$X
    error <- function(altered) shareError(altered, set$A)
    # Enough of the design must be left to tell the sources apart.
    repeat {
        nKept <- max(ncol(set$A) + 1L, ceiling(0.7 * ncol(x)))
        kept <- sample.int(ncol(x), nKept)
        if (qr(set$A[kept, ])$rank == ncol(set$A)) break
    }
    c(
        halfTheGenes = error(x[stats::runif(nrow(x)) < 0.5, ]),
        brightestThird = error(x[rank(-rowMeans(x)) <= nrow(x) / 3, ]),
        fewerSamples = shareError(x[, kept], set$A[kept, ]),
        unequalDepth = error(t(t(x) * stats::rlnorm(ncol(x), sdlog = 0.15))),
        quantileNormalised = error(limma::normalizeQuantiles(x)),
        noisier = error(x * stats::rlnorm(length(x), sdlog = 0.1))
    )
}

# The mean correlation of each common cell type with a source of its own.
scoreSpots <- function(set) {
    common <- set$A[, colMeans(set$A) >= 0.03]
    agreement <- function(fit) {
        mean(pairedScores(correlations(common, mixingProportions(fit))))
    }
    fit <- cam(set$X)
    c(
        chosenK = nSources(fit), r = agreement(fit),
        rWithK = agreement(cam(set$X, ncol(common)))
    )
}

scoreWells <- function(set) c(rmse = shareError(set$wells, set$wells_A))

scoreScene <- function(set) {
    spectra <- mixingMatrix(cam(set$X, ncol(set$A)))
    c(degrees = matchSources(set$A, spectra)$angle * 180 / pi)
}

overSets <- function(group, names, score) {
    sets <- lapply(stats::setNames(nm = names), realData)
    meanFigures(group, sets, score, seq_len(2L))
}
report(rbind(
    overSets("designed", designedNames, scoreDesign),
    overSets("altered", designedNames, scoreAltered),
    overSets("spots", "starmap_cortex", scoreSpots),
    overSets("wells", "gse118767_rnamix", scoreWells),
    overSets("scene", "samson", scoreScene)
), "designed")
