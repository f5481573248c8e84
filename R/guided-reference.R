.knownSources <- function(sources, data) {
    sources <- .asMatrix(sources, "sources")
    if (min(sources) < 0) {
        .abort("input", "{.arg sources} has negative values. Profiles must be on
            the linear scale.")
    }
    .warnIfLogged(sources, range(sources), "sources")
    colnames(sources) <- .namesOfKnown(sources, "sources")
    pairs <- .matchFeatures(.featureIds(data), sources, "sources")
    list(
        method = "known sources", names = colnames(sources), rows = pairs$own,
        sources = sources[pairs$other, , drop = FALSE]
    )
}

.fitToSources <- function(data, control, compute) {
    prior <- control$prior
    mixing <- .mixingFromSources(data, prior$rows, prior$sources)
    absent <- which(rowSums(mixing) == 0)
    if (length(absent) > 0L) {
        .abort("input", "None of the known sources is found in sample
            {(.firstFew(.sampleIds(data)[absent]))}.")
    }
    model <- .fitToMixing(data, mixing, control, compute)
    model$sources[prior$rows, ] <- prior$sources
    model
}

# The mixing matrix of the data's `rows`, given their sources.
.mixingFromSources <- function(data, rows, sources) {
    informative <- which(rowSums(sources) > 0)
    # The most specific features are enough, and bound the memory.
    nKept <- .workingSize(ncol(data$values))
    if (length(informative) > nKept) {
        markers <- .specificMarkers(sources[informative, , drop = FALSE], nKept)
        informative <- informative[markers]
    }
    sources <- sources[informative, , drop = FALSE]
    if (nrow(sources) < ncol(sources) || !.hasFullColumnRank(sources)) {
        .abort(
            "input", "The {nrow(sources)} shared feature{?s} cannot tell the
            {ncol(sources)} sources apart.", "Use more features, or remove a
            source that is a mixture of the others."
        )
    }
    x <- .readRows(data$values, rows[informative])
    mixing <- t(apply(x, 2L, .fitOneSample, sources / max(sources)))
    dimnames(mixing) <- list(colnames(data$values), colnames(sources))
    .checkInRange(mixing / max(sources))
}

# Half evenly spread, half the brightest markers of each source.
.specificMarkers <- function(sources, n) {
    lead <- 2 * sources - rowSums(sources)
    nEach <- n %/% (2L * ncol(sources))
    best <- apply(lead, 2L, function(own) order(-own)[seq_len(nEach)])
    union(.spreadOut(seq_len(nrow(sources)), n %/% 2L), best)
}

.fitOneSample <- function(sample, sources) {
    seen <- !is.na(sample)
    if (!any(sample[seen] != 0)) {
        return(numeric(ncol(sources)))
    }
    sample <- sample[seen]
    sources <- sources[seen, , drop = FALSE]
    highest <- sources[cbind(seq_along(sample), max.col(sources, "first"))]
    specificity <- highest / rowSums(sources) - 0.99 / ncol(sources)
    expected <- rowMeans(sources)
    for (round in seq_len(3L)) {
        # Noise grows with the signal, from a floor around the median feature.
        floor <- max(stats::median(expected), 1e-3 * mean(expected))
        weight <- specificity / (expected / floor + 1)
        amounts <- .nnls(sources * weight, sample * weight)
        if (all(amounts == 0)) break
        expected <- drop(sources %*% (amounts / max(amounts)))
    }
    amounts
}
