# The `candidates` with few enough gaps to take part in edge detection.
.completeEnough <- function(data, candidates, missingInRow, nSamples) {
    gaps <- missingInRow[candidates]
    oneIn <- .inputConstants$gapsOneIn
    wanted <- max(.inputConstants$fewestComplete, length(gaps) %/% oneIn)
    needed <- sort(gaps)[[min(wanted, length(gaps))]]
    allowed <- min(max(nSamples %/% oneIn, needed), nSamples %/% 2L)
    usable <- candidates[gaps <= allowed]
    if (length(usable) == 0L) {
        .abort(
            "input", "Every feature is missing from more than half of the
            samples.", "Remove the emptiest samples."
        )
    }
    nEmpty <- sum(missingInRow == nSamples)
    .inform(
        "missing", "{sum(missingInRow > 0L)} of {length(missingInRow)} features
        have missing values ({sum(missingInRow)} in all).",
        "Edges are found from the {length(usable)} that lack at most {allowed};
        the sources of each feature come from the samples that it has.",
        if (nEmpty > 0L) "{nEmpty} feature{?s} with no value at all get zeros."
    )
    usable
}

# A gap counts as its row's mean, so that no sample looks shallow for it.
.totalsWithGaps <- function(values, usable) {
    isUsable <- seq_len(nrow(values)) %in% usable
    Reduce(`+`, .mapBlocks(values, function(block, rows) {
        usable <- block[isUsable[rows], , drop = FALSE]
        unname(colSums(.fillWithRowMeans(usable)))
    }))
}

.fillWithRowMeans <- function(x) {
    gaps <- which(is.na(x), arr.ind = TRUE)
    x[gaps] <- rowMeans(x, na.rm = TRUE)[gaps[, 1L]]
    x
}

# Usable rows as a dense matrix, with any gaps filled from a low-rank fit. A few
# rounds from the row means stop short of fitting the noise.
.readUsable <- function(data, rows) {
    x <- unname(.readRows(data$values, rows))
    if (!anyNA(x)) {
        return(x)
    }
    gaps <- is.na(x)
    x <- .fillWithRowMeans(x / .magnitude(data))
    rank <- min(.defaults$mostSources[["cone"]], ncol(x) %/% 2L)
    for (round in seq_len(.inputConstants$fillRounds)) {
        axes <- .mainAxes(.unitRows(x), rank)$vectors
        x[gaps] <- tcrossprod(x %*% axes, axes)[gaps]
        if (data$range[[1L]] >= 0) x <- pmax(x, 0)
    }
    x * .magnitude(data)
}
