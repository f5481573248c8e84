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
