# How well known profiles suit each sample, and what to say if they do not.

# Replicates scatter by about 0.1 on the log scale and platforms by about 1.
.poorMismatch <- 0.5
# A share of the signal that is too large to be noise.
.poorUnexplained <- 0.2
# Counting noise that is worth a notice, relative to the markers' sum.
.poorCountError <- 0.1

# For each sample of a `fit` from .fitReference(): the `mismatch` of its
# brighter features on the log scale, whether they are nearly all `raised` above
# their fitted values, the `countError` of its markers and the share of its
# signal that is `unexplained`.
.matchOfSamples <- function(fit, data, reference, nThreads = 1L) {
    amounts <- fit$purest
    if (reference$rest) {
        amounts <- .reportedAmounts(amounts, data, reference, fit$sums)
    }
    none <- numeric(nrow(amounts))
    match <- list(mismatch = none, raised = none > 0, countError = none)
    # Ratios mean nothing where the noise is added to a baseline.
    if (data$range[[1L]] >= 0 && is.null(data$image)) {
        design <- fit$design
        design$nMarkers <- min(design$nMarkers, .purestMarkers * ncol(amounts))
        found <- .compareWithFit(design, amounts, nThreads)
        match[c("mismatch", "countError")] <- found[c("mismatch", "countError")]
        # A source that the profiles lack raises all features but the markers.
        match$raised <-
            -found$decile < pmin(2 * found$median, .poorMismatch / 2)
    }
    left <- fit$sums$total - rowSums(amounts * fit$sums$profiles)
    match$unexplained <- pmin(pmax(left / fit$sums$size, 0), 1)
    lapply(match, replace, data$empty, NA)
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

# A source that no feature marks is fitted from the other sources' noise.
.warnIfUnmarked <- function(profiles, data) {
    second <- .runnerUp(profiles, max.col(profiles, "first"))
    unmarked <- colnames(profiles)[colSums(profiles > 2 * second) == 0]
    if (.errsByFactors(data) && length(unmarked) > 0L) {
        .warn("overlap", "The data have no feature that marks
            {(.firstFew(unmarked))}: none is twice as high there as in the other
            sources. So the shares are unreliable.", "Add such markers to the
            data, or leave out the profile.")
    }
}
