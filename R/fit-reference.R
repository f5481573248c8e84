# Markers per source: enough to average out a platform's effects, and few enough
# to be absent from the types that a reference lacks.
.referenceMarkers <- 50L
# Profiles are too dim for their ratios to mean much below this quantile.
.floorQuantile <- 0.1
# Steps of the two regressions; more change the shares by under 0.001.
.linearRounds <- 3L
.logRounds <- 12L
# The most that one step may shrink an amount by, which keeps it positive.
.largestShrink <- 4
# Huber's loss turns linear at this many robust standard deviations.
.huberBend <- 1.5
# A feature is left out if it exceeds its fitted value by this fold, on top of
# so many standard deviations. Tighter bounds cost accuracy.
.wildFold <- 20
.wildSpread <- 3
# Replicates scatter by about 0.1 on the log scale and platforms by about 1.
.poorMismatch <- 0.5
# A share of the signal that is too large to be noise.
.poorUnexplained <- 0.2

.knownSources <- function(sources, data) {
    .refuseCells(sources)
    precision <- .referencePrecision(sources)
    sources <- .readProfiles(sources, "sources", data)
    colnames(sources) <- .namesOfKnown(sources, "sources")
    pairs <- .matchFeatures(.featureIds(data), sources, "sources")
    pairs <- lapply(pairs, `[`, !pairs$own %in% data$excluded)
    list(
        method = "known sources", names = colnames(sources), rows = pairs$own,
        sources = `rownames<-`(sources[pairs$other, , drop = FALSE], NULL),
        precision = precision[pairs$other]
    )
}

# This comes first, as reading cells as profiles would make them dense.
.refuseCells <- function(sources) {
    many <- length(dim(sources)) == 2L && min(dim(sources)) > .limits$sources
    repeated <- anyDuplicated(colnames(sources)) > 0L
    if (many || repeated) {
        .abort(
            "input", if (many) {
                "{.arg sources} has {ncol(sources)} columns, past the limit of
                {(.limits$sources)} sources."
            } else {
                "The column names of {.arg sources} must be distinct."
            },
            "If these are single cells or sorted samples, pass them with their
            labels to {.fn referenceProfiles}, and use its result."
        )
    }
}

.fitToSources <- function(data, control, compute) {
    prior <- control$prior
    fits <- .fitReference(data, prior$rows, prior$sources, prior$precision)
    mixing <- fits$blend
    depth <- rowSums(mixing)
    absent <- which(depth == 0)
    if (length(absent) > 0L) {
        cause <- "None of the known sources is found in sample
            {(.firstFew(.sampleIds(data)[absent]))}."
        if (!any(depth > 0, na.rm = TRUE)) .abort("input", cause)
        .inform("empty", cause, "Such a sample gets NA.")
        mixing[absent, ] <- depth[absent] <- NA
    }
    # An empty sample has no say in the profiles of the other features.
    depth[is.na(depth)] <- max(depth, na.rm = TRUE)
    model <- .fitModel(
        data, replace(mixing, is.na(mixing), 0),
        .weightFactor(control, length(depth)) * min(depth) / depth, control,
        compute
    )
    model$mixing[] <- mixing
    model$sources[prior$rows, ] <- prior$sources
    model$match <- list(
        mismatch = fits$mismatch,
        unexplained = .beyondReference(data, prior, fits$narrow)
    )
    poor <- .poorMatchNotice(model, data)
    if (!is.null(poor)) .inform("reference", "{paste(poor, collapse = ' ')}")
    model
}

# The mixing matrix of the data's `rows`, given their sources. Empty samples get
# missing rows.
.mixingFromSources <- function(data, rows, sources) {
    .fitReference(data, rows, sources)$blend
}

# What .fitOneSample() gives, with a row or an entry per sample.
.fitReference <- function(data, rows, sources, precision = NULL) {
    used <- .informativeRows(sources, ncol(data$values))
    unit <- max(sources)
    design <- .referenceDesign(
        sources[used, , drop = FALSE] / unit, precision[used] %||% 1
    )
    x <- unname(.readRows(data$values, rows[used]))
    # Logs and markers mean nothing where the noise is added to a baseline.
    signed <- data$range[[1L]] < 0 || !is.null(data$image)
    fits <- apply(x, 2L, .fitOneSample, design, signed, simplify = FALSE)
    amounts <- function(kind) {
        mixing <- do.call(rbind, lapply(fits, `[[`, kind)) / unit
        dimnames(mixing) <- list(colnames(data$values), colnames(sources))
        replace(.checkInRange(mixing), data$empty, NA)
    }
    mismatch <- vapply(fits, `[[`, numeric(1), "mismatch")
    c(
        lapply(c(broad = "broad", narrow = "narrow", blend = "blend"), amounts),
        list(mismatch = replace(mismatch, data$empty, NA))
    )
}

.informativeRows <- function(sources, nSamples) {
    rows <- which(rowSums(sources) > 0)
    # The most specific features are enough, and bound the memory.
    nKept <- .workingSize(nSamples)
    if (length(rows) > nKept) {
        rows <- rows[.specificMarkers(sources[rows, , drop = FALSE], nKept)]
    }
    if (length(rows) < ncol(sources) ||
        !.hasFullColumnRank(sources[rows, , drop = FALSE])) {
        .abort(
            "input", "The {length(rows)} shared feature{?s} cannot tell the
            {ncol(sources)} sources apart.", "Use more features, or remove a
            source that is a mixture of the others."
        )
    }
    rows
}

# Half evenly spread, half the brightest markers of each source.
.specificMarkers <- function(sources, n) {
    lead <- 2 * sources - rowSums(sources)
    nEach <- n %/% (2L * ncol(sources))
    best <- apply(lead, 2L, function(own) order(-own)[seq_len(nEach)])
    union(.spreadOut(seq_len(nrow(sources)), n %/% 2L), best)
}

# Amounts of known sources in one sample. Least squares over all features is the
# most precise while the profiles hold. Another platform or a missing source
# misleads it, but leaves the best markers usable. So both fits are made, and
# the worse the profiles match the sample, the more the markers' fit counts.

# What the fits of all samples share. `precision` weighs the features.
.referenceDesign <- function(sources, precision) {
    floor <- stats::quantile(
        sources[sources > 0], .floorQuantile,
        names = FALSE
    )
    leader <- max.col(sources, "first")
    highest <- sources[cbind(seq_along(leader), leader)]
    merit <- precision * highest / (.runnerUp(sources, leader) + floor)
    ranked <- order(merit, decreasing = TRUE)
    markers <- lapply(
        split(ranked, leader[ranked]), utils::head,
        .referenceMarkers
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
    wild <- ratio - excess > log(.wildFold) +
        .wildSpread * mismatch
    broad <- .fitAllFeatures(sample, design, seen & !wild)
    trust <- exp(-(mismatch / .poorMismatch)^4 -
        (max(excess, 0) / .poorUnexplained)^4)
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
    for (round in seq_len(.linearRounds)) {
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
    for (round in seq_len(.logRounds)) {
        expected <- drop(basis %*% amounts)
        floor <- max(2 * design$floor * sum(amounts), least)
        ratio <- log((x + floor) / (expected + floor))
        bend <- .huberBend * stats::mad(ratio, 0) +
            .Machine$double.eps
        weight <- sqrt(design$merit[markers]) * pmin(bend / abs(ratio), 1)
        weight <- sqrt(weight) / (expected / floor + 1)
        target <- expected + (expected + floor) * ratio
        amounts <- pmax(
            .nnls(basis * weight, target * weight),
            amounts / .largestShrink
        )
    }
    amounts[-ncol(basis)]
}

# How well known profiles suit the samples.

# The share of each sample's signal, in the features that the profiles have,
# that is left over once the `amounts` of the sources are taken out.
.beyondReference <- function(data, prior, amounts) {
    position <- match(seq_len(nrow(data$values)), prior$rows)
    sums <- Reduce(`+`, .mapBlocks(data$values, function(block, rows) {
        shared <- !is.na(position[rows])
        block <- block[shared, , drop = FALSE]
        sources <- prior$sources[position[rows][shared], , drop = FALSE]
        cbind(colSums(block, na.rm = TRUE), crossprod(!is.na(block), sources))
    }))
    explained <- rowSums(sums[, -1L, drop = FALSE] * amounts) / sums[, 1L]
    unname(pmin(pmax(1 - explained, 0), 1))
}

# Sentences about the samples that known profiles suit poorly, or NULL.
.poorMatchNotice <- function(model, data) {
    named <- function(samples) {
        .format("{length(samples)} of {ncol(data$values)} samples
            ({(.firstFew(.sampleIds(data)[samples]))})")
    }
    unexplained <- model$match$unexplained
    lacking <- which(unexplained > .poorUnexplained)
    unlike <- which(model$match$mismatch > .poorMismatch)
    if (length(c(lacking, unlike)) == 0L) {
        return(NULL)
    }
    c(
        if (length(lacking) > 0L) {
            paste0(
                "The profiles leave up to ",
                round(100 * max(unexplained[lacking])), "% of the signal ",
                "unexplained in ", named(lacking), ". They may lack a source; ",
                "the shares are among those that they have."
            )
        },
        if (length(unlike) > 0L) {
            paste0(
                "The profiles are a poor fit to ", named(unlike), ", as when ",
                "they come from another platform. The shares then rest on the ",
                "best markers, and may be off by a factor per source: see ",
                "calibrateSources()."
            )
        },
        "sampleTable() has the figures."
    )
}
