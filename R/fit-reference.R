# The fit to known profiles.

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
    prior <- list(
        method = "known sources", names = names, rows = known$rows[ranked],
        sources = `colnames<-`(known$profiles[ranked, , drop = FALSE], names),
        precision = known$precision[ranked]
    )
    if (!.errsByFactors(data)) {
        return(prior)
    }
    .withoutFilledZeros(prior, data, known$sameTotals)
}

.fitToSources <- function(data, prior, control, compute) {
    reference <- .referenceEstimator(
        prior$rows, prior$sources, prior$precision, isTRUE(prior$rest)
    )
    .warnIfUnmarked(prior$sources, data)
    fit <- .fitReference(data, reference, compute$nThreads)
    reference$factors <- .sourceFactors(fit, data, reference, compute$nThreads)
    mixing <- .reportedAmounts(fit$amounts, data, reference, fit$sums)
    match <- .matchOfSamples(fit, data, reference, compute$nThreads)
    dimnames(mixing) <- list(colnames(data$values), prior$names)
    mixing[data$empty, ] <- NA
    mixing <- .withoutAbsent(mixing, data, "known sources")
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
