# What follows from A for each feature: its row of S, and its noise.

# Non-negative least-squares sources for every row of `values`, one matrix for
# each of `mixings`. Each sample's residual is multiplied by its `sampleFactor`.
# The matrices come without names, since taking them off to store S would copy.
.fitSources <- function(values, mixings, sampleFactor, upperBound, compute) {
    fit <- function(mixing, block) {
        # An empty sample has a row of NA, and says nothing of S.
        .checkInRange(.cppSources(
            block, .zeroFilled(mixing), sampleFactor / max(sampleFactor),
            upperBound, compute$nThreads
        ))
    }
    if (.isDense(values)) {
        .makeRoom(values, length(values))
        return(lapply(mixings, fit, values))
    }
    .freeMemory(prod(dim(values)))
    progress <- .progressBar("Sources", nrow(values), compute)
    # The loops fill the results in place, where stacking would hold two copies.
    sources <- mixings
    for (i in seq_along(mixings)) {
        sources[[i]] <- matrix(0, nrow(values), ncol(mixings[[i]]))
    }
    for (rows in .rowBlocks(values)) {
        block <- .readRows(values, rows)
        for (i in seq_along(mixings)) {
            sources[[i]][rows, ] <- fit(mixings[[i]], block)
        }
        rm(block)
        progress(max(rows))
    }
    sources
}

# The noise of every feature under a fitted model: the standard deviation of one
# measurement, after the samples are multiplied by `scaled$factor`. It is
# infinite for a feature with too few values to judge by.
.featureNoise <- function(data, model, scaled = .scaledModel(data, model)) {
    if (!is.null(model$noise)) {
        return(model$noise)
    }
    sums <- .stack(.mapBlocks(data$values, function(block, rows) {
        .noiseSums(block, model$sources[rows, , drop = FALSE], scaled)
    }))
    .noiseFromSums(sums, data, scaled)
}

# For each row: its number of values, their squares, and the squared residual.
.noiseSums <- function(block, sources, scaled) {
    if (!all(scaled$filled)) block <- block[, scaled$filled, drop = FALSE]
    sums <- .cppResidualSums(block, scaled$factor, sources, scaled$mixing)
    # With no residual, the thinnest direction stands in for one.
    if (ncol(block) <= scaled$rank) {
        thin <- block %*% (scaled$factor * scaled$thinnest)
        sums[, 3L] <- replace(thin^2, is.na(thin), 0)
    }
    sums
}

.noiseFromSums <- function(sums, data, scaled) {
    nSamples <- nrow(scaled$mixing)
    df <- nSamples - scaled$rank
    seen <- sums[, 1L]
    judged <- sums[, 2L] > 0 & seen >= min(nSamples, scaled$rank + 1L)
    sums <- sums[judged, , drop = FALSE]
    # Sums over the values that a feature has are scaled up to all samples.
    squares <- sums[, 2L] * nSamples / seen[judged]
    residual <- sums[, 3L] * max(df, 1L) / pmax(seen[judged] - scaled$rank, 1L)
    noise <- rep(Inf, length(seen))
    if (any(judged)) {
        variance <- squares * .cppNoise(
            sqrt(squares), residual / squares, df, nSamples,
            data$range[[1L]] >= 0
        )
        noise[judged] <- sqrt(variance * nSamples / seen[judged])
    }
    noise
}

# The mixing matrix as the fit saw it, on a scale where squares cannot overflow,
# with the standard error of each source per unit of noise. Empty samples are
# left out.
.scaledModel <- function(data, model) {
    filled <- !is.na(model$mixing[, 1L])
    weighted <- (model$mixing * model$sampleFactor)[filled, , drop = FALSE]
    parts <- svd(weighted)
    kept <- parts$d > 1e-7 * parts$d[[1L]]
    inverse <- .scaleColumns(parts$v[, kept, drop = FALSE], 1 / parts$d[kept])
    list(
        filled = filled, factor = model$sampleFactor[filled] / .magnitude(data),
        mixing = weighted / .magnitude(data), rank = sum(kept),
        thinnest = parts$u[, sum(kept)],
        errorPerNoise = sqrt(rowSums(inverse^2)) * .magnitude(data)
    )
}
