# A prepared problem holds what the C++ core needs: `points`, with one column
# per feature, and the `sampleFactor` by which each sample was multiplied.

# Step 1 of the paper: unit-sum samples, without the dimmest features.
.prepareClassic <- function(data, control) {
    sampleFactor <- sqrt(control$sampleWeights) / .unitSumScale(data)
    rows <- .brightRows(data, sampleFactor, control$dropFraction)
    .checkMemory(4 * length(rows) * ncol(data$values), "The classic method")
    list(
        points = t(.readUsable(data, rows)) * sampleFactor,
        sampleFactor = sampleFactor
    )
}

# Dividing by a sum that is negative would turn a sample over, and dividing by
# one that is nearly zero would blow up its noise.
.unitSumScale <- function(data) {
    totals <- data$totals
    if (data$range[[1L]] >= 0 || min(totals) > 0.01 * max(abs(totals))) {
        return(ifelse(totals > 0, totals, max(totals)))
    }
    .inform("scaling", "Some samples sum to about zero or less, so none was
        scaled to unit sum.")
    rep(.magnitude(data), length(totals))
}

.brightRows <- function(data, sampleFactor, dropFraction) {
    if (dropFraction == 0) {
        return(data$usable)
    }
    squares <- .rowProducts(data$values, sampleFactor)[data$usable]
    nKept <- length(squares) - floor(dropFraction * length(squares))
    data$usable[sort(order(squares, decreasing = TRUE)[seq_len(nKept)])]
}

# The refined method's step 1: samples on a common depth and weighted by their
# noise, and unit-length features in the basis of their main directions.
.prepareRefined <- function(data, control, maxK, nThreads) {
    ones <- rep(1, ncol(data$values))
    rows <- .brightRows(data, ones / .magnitude(data), control$dropFraction)
    drawn <- .drawRows(rows, ncol(data$values))
    x <- .readUsable(data, drawn) / .magnitude(data)
    nAxes <- .countAxes(ncol(x), maxK)

    byDepth <- control$stages[["depth"]] && !is.finite(control$upperBound) &&
        .differsInDepth(data, x, nAxes)
    relative <- sqrt(control$sampleWeights) *
        if (byDepth) mean(data$totals) / data$totals else ones
    if (control$stages[["sampleNoise"]] && !control$weightsGiven) {
        relative <- relative / .sampleNoise(.scaleColumns(x, relative), nAxes)
    }
    x <- .scaleColumns(x, relative)
    sampleFactor <- relative / .magnitude(data)

    if (length(drawn) < length(rows)) {
        distinct <- .distinctRows(data, rows, x, sampleFactor, maxK, nThreads)
        extra <- .readUsable(data, sort(setdiff(distinct, drawn)))
        x <- rbind(x, .scaleColumns(extra, sampleFactor))
    }
    # A feature at its upper bound in all sources but one is a marker too.
    if (is.finite(control$upperBound)) {
        bound <- rep(control$upperBound * sampleFactor, each = nrow(x))
        x <- rbind(x, pmax(bound - x, 0))
    }
    c(.compress(x, nAxes), list(
        sampleFactor = sampleFactor, nonNegative = data$range[[1L]] >= 0,
        rowSums = .expectedRowSums(data, byDepth)
    ))
}

# What the rows of A should sum to. Samples on one scale are each one whole;
# otherwise, as in the paper, every source is taken to have the same total.
.expectedRowSums <- function(data, byDepth) {
    if (byDepth || !is.null(data$image) || min(data$totals) <= 0) {
        return(data$totals / .magnitude(data))
    }
    rep(1, length(data$totals))
}

.magnitude <- function(data) {
    max(abs(data$range))
}
