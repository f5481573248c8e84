# The amounts of a fit's sources in `new` data, found the way that the fit found
# its own, so that a calibration carries over. `pairs` is from .matchFeatures().
.mixingOfNew <- function(fit, k, new, pairs) {
    model <- .model(fit, k)
    control <- .fitControl(fit)
    prior <- if (is.null(control$reestimation)) control$prior
    rowInNew <- function(rows) {
        found <- pairs$other[match(rows, pairs$own)]
        replace(found, found %in% new$excluded, NA)
    }
    if (!is.null(prior$rows)) {
        rows <- rowInNew(prior$rows)
        shared <- !is.na(rows)
        return(.fitReference(
            new, rows[shared], prior$sources[shared, , drop = FALSE],
            prior$precision[shared]
        )$blend)
    }
    found <- lapply(model$members, rowInNew)
    if (length(prior$markers) == k && length(found) == k &&
        !any(vapply(found, function(rows) all(is.na(rows)), NA))) {
        return(.mixingFromMembers(model, .fitData(fit), new, found))
    }
    own <- setdiff(pairs$own, .fitData(fit)$excluded)
    own <- own[!is.na(rowInNew(own))]
    sources <- sourceMatrix(fit, k)[own, , drop = FALSE]
    .mixingFromSources(new, rowInNew(own), sources)
}

# Each source is the weighted mean of its members, which are the rows `found` in
# the new data, relative to their levels in the old.
.mixingFromMembers <- function(model, old, new, found) {
    depth <- 1 / model$sampleFactor
    mixing <- vapply(seq_along(found), function(j) {
        x <- .scaleColumns(.readUsable(old, model$members[[j]]), 1 / depth)
        mean <- .markerMean(x)
        used <- !is.na(found[[j]]) & mean$level > 0
        relative <- .readRows(new$values, found[[j]][used]) / mean$level[used]
        weights <- mean$weights[used] * !is.na(relative)
        unit <- sum(model$mixing[, j] / depth) / sum(mean$centre)
        unit * colSums(weights * relative, na.rm = TRUE) / colSums(weights)
    }, numeric(ncol(new$values)))
    mixing <- matrix(mixing, ncol = length(found), dimnames = list(
        colnames(new$values), colnames(model$mixing)
    ))
    replace(mixing, .emptySamples(new) | is.na(rowSums(mixing)), NA)
}
