# The fit to known profiles, and what it says of how well they suit the samples.

# Ratios that lie this many times further apart than usual are strays.
.thinTail <- 10
# Profiles miss a feature by about this share, so less of a rest is no surer.
.profileError <- 0.2
# Counting noise that is worth a notice, relative to the markers' sum.
.poorCountError <- 0.1

.knownSources <- function(sources, data) {
    # This comes first, as reading cells as profiles would make them dense.
    many <- length(dim(sources)) == 2L && min(dim(sources)) > .limits$sources
    if (many || anyDuplicated(colnames(sources)) > 0L) {
        .abort("input", "{.arg sources} must have distinct column names, within
            the limit of {(.limits$sources)} sources.", "For single cells or
            sorted samples, use the result of {.fn referenceProfiles}.")
    }
    known <- .readReference(sources, "sources", data)
    names <- .namesOfKnown(known$profiles, "sources")
    # Features with equal profiles must not come in the order of the input.
    ranked <- order(match(known$rows, data$usable))
    list(
        method = "known sources", names = names, rows = known$rows[ranked],
        sources = `colnames<-`(known$profiles[ranked, , drop = FALSE], names),
        precision = known$precision[ranked]
    )
}

# Adds the profile of the rest: what is left of the average sample
# once it has given each known source as much as its features allow.
.withRestProfile <- function(prior, data) {
    known <- prior$sources
    bounded <- !is.null(data$upperBound)
    weights <- if (bounded) 1 else 1 / abs(data$totals)
    weights <- ifelse(data$totals == 0, 0, weights)
    average <- .rowProducts(
        data$values, weights / sum(weights), matrix(1, length(weights))
    )[prior$rows, 1L]
    amounts <- .largestAmounts(average, known)
    explained <- drop(known %*% amounts)
    # A feature that falls short of the profiles is no marker of them.
    rest <- abs(average - explained)
    prior$precision <- prior$precision *
        pmin(rest / (.profileError * explained), 1, na.rm = TRUE)
    # Bounded values add up to one whole. Others get the usual total.
    amount <- if (bounded) {
        1 - sum(amounts)
    } else {
        sum(rest) / mean(colSums(known))
    }
    if (!isTRUE(amount > 0.01 * sum(amounts))) {
        .abort("k", "{.arg sources} explains the samples, and leaves nothing for
            one more source.", "Give a profile for each source.")
    }
    prior$sources <- `colnames<-`(cbind(known, rest / amount), prior$names)
    prior
}

# The amounts of `profiles` at which their bright features begin to exceed
# `sample`. The rounds pass what one source takes on to the others.
.largestAmounts <- function(sample, profiles) {
    leader <- max.col(profiles, "first")
    level <- profiles[cbind(seq_along(leader), leader)]
    bright <- level >= stats::median(level[level > 0]) & sample > 0
    leader <- factor(leader, seq_len(ncol(profiles)))[bright]
    amounts <- rep(1, ncol(profiles))
    for (round in 1:20) {
        ratio <- log(sample / drop(profiles %*% amounts))[bright]
        step <- tapply(ratio, leader, .lowerEdge, default = -Inf)
        amounts <- amounts * exp(as.vector(step))
    }
    amounts
}

# The middle of the lowest percentile that is not a thin tail of stray values.
.lowerEdge <- function(values) {
    cuts <- stats::quantile(values, 0:100 / 100, names = FALSE)
    widths <- diff(cuts)
    first <- which.max(widths <= .thinTail * stats::median(widths))
    mean(cuts[first + 0:1])
}

.fitToSources <- function(data, prior, control) {
    reference <- .referenceEstimator(
        prior$rows, prior$sources, prior$precision, isTRUE(prior$rest)
    )
    .warnIfUnmarked(prior$sources, data)
    fits <- .fitProfiles(data, reference)
    mixing <- .withoutAbsent(fits$blend, data, "known sources")
    match <- lapply(fits[c("mismatch", "raised", "countError")], drop)
    match$unexplained <-
        .unexplainedShare(data, prior$rows, prior$sources, fits$narrow)
    poor <- .poorMatchNote(match, data)
    if (length(poor) > 0L) .inform("reference", "{poor}")
    .newModel(
        data, mixing, .factorsForDepth(rowSums(mixing), control),
        list(origin = "profile"), "given", reference,
        rowSums = if (identical(data$reading$depth, "keep")) {
            rep(1, nrow(mixing))
        },
        samples = match, notes = poor
    )
}

# A source that no feature marks is fitted from the other sources' noise.
.warnIfUnmarked <- function(profiles, data) {
    byRatio <- data$range[[1L]] >= 0 && is.null(c(data$image, data$upperBound))
    second <- .runnerUp(profiles, max.col(profiles, "first"))
    unmarked <- colnames(profiles)[colSums(profiles > 2 * second) == 0]
    if (byRatio && length(unmarked) > 0L) {
        .warn("overlap", "The data have no feature that marks
            {(.firstFew(unmarked))}: none is twice as high there as in the other
            sources. So the shares are unreliable.", "Add such markers to the
            data, or leave out the profile.")
    }
}

# The share of each sample's signal in `rows` that is left once the `amounts` of
# the `sources` are taken out. No residual counts for less than `least`.
.unexplainedShare <- function(data, rows, sources, amounts, least = -Inf) {
    position <- match(seq_len(nrow(data$values)), rows)
    sums <- Reduce(`+`, .mapBlocks(data$values, function(block, own) {
        fitted <- tcrossprod(sources[position[own], , drop = FALSE], amounts)
        cbind(
            colSums(pmax(block - fitted, least), na.rm = TRUE),
            colSums(abs(block) * !is.na(position[own]), na.rm = TRUE)
        )
    }))
    unname(pmin(pmax(sums[, 1L] / sums[, 2L], 0), 1))
}

# For each sample, why the profiles suit it poorly, or NA. A source that they
# lack only adds signal, so it is blamed only if hardly a feature falls short in
# most such samples. Saved results may have no `raised` and no `countError`.
.matchFaults <- function(match) {
    countError <- match$countError %||% 0
    unexplained <- match$unexplained - 3 * countError > .poorUnexplained
    faults <- rep(NA_character_, length(unexplained))
    faults[countError > .poorCountError] <- "few counts"
    faults[match$mismatch > .poorMismatch | unexplained] <- "poorly fitted"
    if (isTRUE(mean(match$raised[which(unexplained)] %||% TRUE) > 0.5)) {
        faults[unexplained] <- "much is unexplained"
    }
    faults
}

# A note on the samples that known profiles suit poorly, if there are any.
.poorMatchNote <- function(match, data) {
    faults <- .matchFaults(match)
    sentences <- c(
        "much is unexplained" = "The profiles leave up to {percent}% of the
            signal unexplained in {samples}. They may lack a source: the shares
            are among those that they have. A `k` of one more fits the rest.",
        "poorly fitted" = "The profiles are a poor fit to {samples}, with
            features both above and below their fitted values. The shares may be
            off by a factor per source: see calibrateSources().",
        "few counts" = "The markers have few counts in {samples}, so their
            shares are noisy: see proportionIntervals()."
    )
    said <- vapply(intersect(names(sentences), faults), function(fault) {
        own <- which(faults == fault)
        .format(sentences[[fault]], list2env(list(
            percent = round(100 * max(match$unexplained[own])),
            samples = .format("{length(own)} of {length(faults)} samples
                ({(.firstFew(.sampleIds(data)[own]))})")
        )))
    }, "", USE.NAMES = FALSE)
    said <- paste(c(said, "sampleTable() has the figures."), collapse = " ")
    c(reference = said)[!all(is.na(faults))]
}
