# Amounts of known sources in one sample. Least squares over all features is the
# most precise while the profiles hold. Another platform or a missing source
# misleads it, but leaves the best markers usable. So both fits are made, and
# the worse the profiles match the sample, the more the markers' fit counts.

# What the fits of all samples share. `precision` weighs the features.
.referenceDesign <- function(sources, precision) {
    floor <- stats::quantile(
        sources[sources > 0], .scaleConstants$floorQuantile,
        names = FALSE
    )
    leader <- max.col(sources, "first")
    highest <- sources[cbind(seq_along(leader), leader)]
    merit <- precision * highest / (.runnerUp(sources, leader) + floor)
    ranked <- order(merit, decreasing = TRUE)
    markers <- lapply(
        split(ranked, leader[ranked]), utils::head,
        .scaleConstants$referenceMarkers
    )
    list(
        sources = sources, floor = floor, merit = merit,
        markers = unlist(markers, use.names = FALSE),
        specificity = sqrt(precision) *
            (highest / rowSums(sources) - 0.99 / ncol(sources))
    )
}

# The amounts by all features (`broad`), by the markers (`narrow`) and by both
# (`blend`), and the `mismatch`: the scatter of the brighter features about
# their fitted values, on the log scale.
.fitOneSample <- function(sample, design, signed) {
    seen <- !is.na(sample)
    markers <- design$markers[seen[design$markers]]
    if (signed || sum(sample[markers] > 0) <= ncol(design$sources)) {
        broad <- .fitAllFeatures(sample, design, seen)
        return(list(broad = broad, narrow = broad, blend = broad, mismatch = 0))
    }
    narrow <- .fitMarkers(sample, design, markers)
    expected <- drop(design$sources %*% narrow)
    floor <- .noiseFloor(expected)
    ratio <- log((sample + floor) / (expected + floor))
    bright <- ratio[seen & expected >= stats::median(expected[seen])]
    # A source that the profiles lack raises all features but the markers.
    excess <- stats::median(bright)
    mismatch <- stats::mad(bright, excess)
    wild <- ratio - excess > log(.scaleConstants$wildFold) +
        .scaleConstants$wildSpread * mismatch
    broad <- .fitAllFeatures(sample, design, seen & !wild)
    trust <- exp(-(mismatch / .scaleConstants$poorMismatch)^4 -
        (max(excess, 0) / .scaleConstants$poorUnexplained)^4)
    list(
        broad = broad, narrow = narrow,
        blend = trust * broad + (1 - trust) * narrow, mismatch = mismatch
    )
}

# Noise grows with the signal, from a floor around the median feature.
.noiseFloor <- function(expected) {
    max(stats::median(expected), 1e-3 * mean(expected))
}

.featureWeights <- function(design, used, expected) {
    design$specificity[used] / (expected / .noiseFloor(expected) + 1)
}

.fitAllFeatures <- function(sample, design, used) {
    sample <- sample[used]
    sources <- design$sources[used, , drop = FALSE]
    if (!any(sample != 0)) {
        return(numeric(ncol(sources)))
    }
    expected <- rowMeans(sources)
    for (round in seq_len(.scaleConstants$linearRounds)) {
        weight <- .featureWeights(design, used, expected)
        amounts <- .nnls(sources * weight, sample * weight)
        if (all(amounts == 0)) break
        expected <- drop(sources %*% (amounts / max(amounts)))
    }
    amounts
}

# Huber's regression on the log scale, by Gauss-Newton steps. A platform
# multiplies each feature by a factor of its own, and may add a background,
# which gets a column.
.fitMarkers <- function(sample, design, markers) {
    x <- sample[markers]
    basis <- cbind(design$sources[markers, , drop = FALSE], design$floor)
    amounts <- rep(sum(x) / sum(basis), ncol(basis))
    # A zero says only that the value is below the least that was detected.
    least <- min(sample[sample > 0], na.rm = TRUE) * any(x == 0)
    for (round in seq_len(.scaleConstants$logRounds)) {
        expected <- drop(basis %*% amounts)
        floor <- max(2 * design$floor * sum(amounts), least)
        ratio <- log((x + floor) / (expected + floor))
        bend <- .scaleConstants$huberBend * stats::mad(ratio, 0) +
            .Machine$double.eps
        weight <- sqrt(design$merit[markers]) * pmin(bend / abs(ratio), 1)
        weight <- sqrt(weight) / (expected / floor + 1)
        target <- expected + (expected + floor) * ratio
        amounts <- pmax(
            .nnls(basis * weight, target * weight),
            amounts / .scaleConstants$largestShrink
        )
    }
    amounts[-ncol(basis)]
}
