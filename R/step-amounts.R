# Amounts of known profiles in each sample. Least squares over all features is
# the most precise while the profiles hold. Another platform or a missing source
# misleads it, but leaves the best markers usable. So both fits are made, and
# the worse the profiles match the sample, the more the markers' fit counts.

# Markers per source: enough to average out a platform's effects, and few enough
# to be absent from the types that a reference lacks.
.markersEach <- 50L
# The log of fewer counts than this is mostly noise.
.fewCounts <- 10
# A feature this many times above its fitted value comes from elsewhere.
.strayFold <- 20
# Replicates scatter by about 0.1 on the log scale and platforms by about 1.
.bestMismatch <- 0.1
.poorMismatch <- 0.5
# A share of the signal that is too large to be noise.
.poorUnexplained <- 0.2

# The `estimator` of a model whose `profiles` are known for some `rows`. Each
# row counts by its `precision`, and the last profile may stand for the `rest`.
.referenceEstimator <- function(rows, profiles, precision = NULL,
    rest = FALSE) {
    list(
        kind = "reference", rows = rows, profiles = profiles,
        precision = precision %||% rep(1, length(rows)), rest = rest
    )
}

# The fit of such a `reference` to the data. Each field of .fitOneSample() gets
# a row or an entry per sample, which is NA if the sample is empty. The
# `variance` takes time, and is there only if `errors` are wanted.
.fitProfiles <- function(data, reference, errors = FALSE) {
    profiles <- reference$profiles
    used <- .informativeRows(profiles, ncol(data$values))
    unit <- max(profiles)
    design <- .referenceDesign(
        profiles[used, , drop = FALSE] / unit, reference$precision[used]
    )
    design$errors <- errors
    design$bounded <- !is.null(data$upperBound)
    design$rest <- reference$rest && !design$bounded
    x <- .rowReader(data)(reference$rows[used]) / .magnitude(data)
    # Logs and markers mean nothing where the noise is added to a baseline.
    baseline <- data$range[[1L]] < 0 || !is.null(data$image)
    fits <- apply(x, 2L, .fitOneSample, design, baseline, simplify = FALSE)
    fits <- lapply(stats::setNames(nm = names(fits[[1L]])), function(field) {
        do.call(rbind, lapply(fits, `[[`, field))
    })
    for (field in c("broad", "narrow", "blend")) {
        fits[[field]] <- .checkInRange(fits[[field]] / unit * .magnitude(data))
    }
    dimnames(fits$blend) <- list(colnames(data$values), colnames(profiles))
    lapply(fits, replace, data$empty, NA)
}

# The rows to fit, in an order of their values. The most specific are enough,
# and bound the memory: half evenly spread, half the brightest markers.
.informativeRows <- function(profiles, nSamples) {
    sums <- rowSums(profiles)
    rows <- order(-sums)[seq_len(sum(sums > 0))]
    nKept <- .workingSize(nSamples)
    if (length(rows) > nKept) {
        lead <- 2 * profiles[rows, , drop = FALSE] - sums[rows]
        best <- apply(-lead, 2L, order)[seq_len(nKept / 2 / ncol(lead)), ]
        rows <- union(.spreadOut(rows, nKept %/% 2L), rows[best])
    }
    span <- qr(.unitColumns(profiles[rows, , drop = FALSE]))
    lost <- span$pivot[seq_along(span$pivot) > span$rank]
    if (length(lost) > 0L) {
        .abort("input", "The {length(rows)} shared feature{?s} cannot tell the
            {ncol(profiles)} sources apart: nothing sets
            {(.firstFew(colnames(profiles)[lost]))} off from the others.",
            "Use more features, or remove a source that is a mix of others.")
    }
    rows
}

# What the fits of all samples share. `precision` weighs the features.
.referenceDesign <- function(profiles, precision) {
    leader <- max.col(profiles, "first")
    highest <- profiles[cbind(seq_along(leader), leader)]
    # The dimmest tenth of the values is too dim for ratios to mean much.
    background <- stats::quantile(profiles[profiles > 0], 0.1, names = FALSE)
    merit <- precision * highest / (.runnerUp(profiles, leader) + background)
    ranked <- order(merit, decreasing = TRUE)
    best <- lapply(split(ranked, leader[ranked]), utils::head, .markersEach)
    list(
        profiles = profiles, background = background, merit = merit,
        markers = unlist(best, use.names = FALSE),
        specificity = sqrt(precision) *
            (highest / rowSums(profiles) - 0.99 / ncol(profiles))
    )
}

# One sample's amounts by all features (`broad`), by the markers (`narrow`) and
# by both (`blend`), with the `variance` of the broad fit's shares. The brighter
# features scatter about their fitted values by `mismatch`, on the log scale,
# and are `raised` if nearly all lie above them. `countError` is the relative
# error that counting leaves in the markers' sum.
.fitOneSample <- function(sample, design, baseline) {
    seen <- !is.na(sample)
    markers <- design$markers[seen[design$markers]]
    count <- if (baseline) 0 else .oneCount(sample[seen])
    fit <- list(mismatch = 0, raised = FALSE, countError = 0)
    if (sum(sample[seen] == count) > 1L && count > 0) {
        fit$countError <- 1 / sqrt(sum(sample[markers]) / count + 1)
    }
    if (baseline || sum(sample[markers] > 0) <= ncol(design$profiles)) {
        fit <- c(fit, .fitAllFeatures(sample, design, seen, count))
        return(c(fit, list(narrow = fit$broad, blend = fit$broad)))
    }
    narrow <- .fitBestMarkers(sample[markers], design, markers, count)
    if (design$rest) narrow <- .restByDifference(narrow, sample, design)
    expected <- drop(design$profiles %*% narrow)
    floor <- .noiseFloor(expected) + .fewCounts * count
    ratio <- log((sample + floor) / (expected + floor))
    bright <- ratio[seen & expected >= .middle(expected[seen])]
    # A source that the profiles lack raises all features but the markers.
    levels <- stats::quantile(bright, c(0.1, 0.5), names = FALSE)
    excess <- levels[[2L]]
    fit$raised <- -levels[[1L]] < min(2 * excess, .poorMismatch / 2)
    fit$mismatch <- .scatter(bright - excess)
    stray <- ratio - excess > log(.strayFold)
    fit <- c(fit, .fitAllFeatures(sample, design, seen & !stray, count))
    trust <- exp(-(fit$mismatch / .poorMismatch)^4 -
        (max(excess, 0) / .poorUnexplained)^4) * !design$rest
    # Bounded values have no factors, so their markers only show what is amiss.
    if (design$bounded) trust <- 1
    blend <- trust * fit$broad + (1 - trust) * narrow
    c(fit, list(narrow = narrow, blend = blend))
}

# The rest differs between samples, so it gets the signal that the others leave.
.restByDifference <- function(amounts, sample, design) {
    sums <- drop(crossprod(design$profiles, !is.na(sample)))
    last <- length(amounts)
    left <- sum(sample, na.rm = TRUE) - sum((amounts * sums)[-last])
    replace(amounts, last, max(left, 0) / max(sums[[last]], 1e-100))
}

# In a sample with zeros, the least value is the step in which it was measured:
# one count, in whatever unit.
.oneCount <- function(sample) {
    positive <- sample[sample > 0]
    if (length(positive) %in% c(0L, length(sample))) 0 else min(positive)
}

# mad() about zero.
.scatter <- function(x) .middle(abs(x)) / stats::qnorm(0.75)

# Noise grows with the signal, from a floor around the median feature.
.noiseFloor <- function(expected) {
    max(.middle(expected), 1e-3 * mean(expected))
}

# Reweighted least squares. The variance has a part in proportion to the square
# of the signal and a part from counting, so for shallow counts this is the
# Poisson likelihood. Three rounds settle the shares to 0.001.
.fitAllFeatures <- function(sample, design, used, count) {
    sample <- sample[used]
    profiles <- design$profiles[used, , drop = FALSE]
    amounts <- numeric(ncol(profiles))
    if (all(sample == 0)) {
        return(list(broad = amounts, variance = amounts))
    }
    specificity <- design$specificity[used]
    expected <- rowSums(profiles) * sum(abs(sample)) / sum(profiles)
    for (round in 1:3) {
        floor <- .noiseFloor(expected)
        level <- expected / floor
        counting <- count / floor * level / .bestMismatch^2
        weight <- 1 / sqrt(((level + 1) / specificity)^2 + counting)
        basis <- profiles * weight
        amounts <- .nnls(basis, sample * weight)
        if (all(amounts == 0)) break
        expected <- drop(profiles %*% amounts)
    }
    if (!design$errors) {
        return(list(broad = amounts, variance = amounts * NA))
    }
    # The sandwich estimate, as the weights are only roughly right.
    residuals <- (sample - expected) * weight / max(sum(amounts), 1e-100)
    gram <- crossprod(basis)
    ridge <- diag(.Machine$double.eps * max(gram, 1e-100), ncol(gram))
    pulls <- (basis * residuals) %*% solve(gram + ridge, tol = 0)
    df <- max(nrow(basis) - ncol(basis), 1L)
    list(broad = amounts, variance = colSums(pulls^2) * nrow(basis) / df)
}

# Huber's regression on the log scale, by a dozen Gauss-Newton steps. A platform
# multiplies each feature by a factor of its own, and may add a background,
# which gets a column. The floor under the logs turns low counts linear, so that
# their zeros cause no bias.
.fitBestMarkers <- function(x, design, markers, count) {
    basis <- cbind(design$profiles[markers, , drop = FALSE], design$background)
    amounts <- rep(sum(x) / sum(basis), ncol(basis))
    for (round in 1:12) {
        expected <- drop(basis %*% amounts)
        floor <- 2 * design$background * sum(amounts) + .fewCounts * count
        ratio <- log((x + floor) / (expected + floor))
        counting <- count * (expected + count) / (expected + floor)^2
        bend <- 1.5 * sqrt(.scatter(ratio)^2 + counting) + .Machine$double.eps
        weight <- sqrt(design$merit[markers]) * pmin(bend / abs(ratio), 1)
        weight <- sqrt(weight) / (expected / floor + 1)
        target <- expected + (expected + floor) * ratio
        # A bounded step keeps the amounts positive.
        amounts <- pmax(.nnls(basis * weight, target * weight), amounts / 4)
    }
    amounts[-ncol(basis)]
}
