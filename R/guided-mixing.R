.knownMixing <- function(mixing, data) {
    mixing <- .asMatrix(mixing, "mixing")
    if (nrow(mixing) != ncol(data$values) || all(mixing == 0)) {
        .abort("input", "{.arg mixing} needs a row for each of the
            {ncol(data$values)} samples, and cannot be all zero. It has
            {nrow(mixing)} row{?s}.")
    }
    colnames(mixing) <- .namesOfKnown(mixing, "mixing")
    if (!is.null(colnames(data$values))) {
        rows <- .alignNames(rownames(mixing), .sampleIds(data), "mixing")
        mixing <- mixing[rows, , drop = FALSE]
    }
    list(
        method = "known mixing", names = colnames(mixing),
        mixing = .scaleToDepth(mixing, data)
    )
}

# Depth is the part of the totals that the known shares do not explain.
.scaleToDepth <- function(mixing, data) {
    if (min(mixing) < 0 || any(abs(rowSums(mixing) - 1) > 0.02) ||
        min(data$totals) <= 0) {
        return(mixing)
    }
    totals <- data$totals / mean(data$totals)
    if (max(abs(qr.resid(qr(mixing), totals))) < 0.1) {
        return(mixing)
    }
    .inform("scaling", "The samples differ in depth, so the rows of
        {.arg mixing} were scaled by their totals.")
    mixing * totals
}

# Each sample counts alike, whatever its depth, unless the user weighs them.
.fitToMixing <- function(data, mixing, control, compute) {
    depth <- rowSums(abs(mixing))
    if (!is.null(data$image) || min(mixing) < 0 || min(depth) == 0) depth[] <- 1
    sampleFactor <- .weightFactor(control, nrow(mixing)) * min(depth) / depth
    .fitModel(data, mixing, sampleFactor, control, compute)
}
