# Step 1 of the classic method: unit-sum samples, without the dimmest features.
# Returns the `points` (samples x features) and the `sampleFactor` by which
# each sample was multiplied.
.prepareClassic <- function(data, control) {
    sampleFactor <- sqrt(control$sampleWeights) / .unitSumScale(data)
    rows <- .brightRows(data, sampleFactor, control$dropFraction)
    list(
        points = t(unname(.readUsable(data, rows))) * sampleFactor,
        sampleFactor = sampleFactor
    )
}

# Dividing by a sum that is negative would turn a sample over, and dividing by
# one that is nearly zero would blow up its noise.
.unitSumScale <- function(data) {
    totals <- data$totals
    if (data$range[[1L]] >= 0 || min(totals) > 0.01 * max(abs(totals))) {
        return(totals)
    }
    .inform("scaling", "Some samples sum to about zero or less, so none was
        scaled to unit sum.")
    rep(max(abs(data$range)), length(totals))
}

.brightRows <- function(data, sampleFactor, dropFraction) {
    if (dropFraction == 0) {
        return(data$usable)
    }
    meanSquares <- unlist(.mapBlocks(data$values, function(block, rows) {
        unname(rowMeans(.scaleColumns(block, sampleFactor)^2, na.rm = TRUE))
    }))[data$usable]
    nKept <- length(meanSquares) - floor(dropFraction * length(meanSquares))
    data$usable[sort(order(meanSquares, decreasing = TRUE)[seq_len(nKept)])]
}
