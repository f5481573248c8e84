# Rounded shares can sum to a little more than the whole.
.rounding <- 0.05

# Reading what users know about the shares; see .calibrated() for the result.
.readKnownShares <- function(typical, measured, model, data) {
    sources <- colnames(model$mixing)
    known <- list(shares = NULL, sample = integer())
    if (!is.null(measured)) {
        measured <- .asShareTable(measured, "measured", sources)
        sample <- .measuredSamples(measured, data, model)
        shares <- .bySource(measured, "measured", sources)
        kept <- !is.na(sample) & rowSums(!is.na(shares)) > 0L
        known <- list(
            shares = shares[kept, , drop = FALSE], sample = sample[kept]
        )
    }
    if (!is.null(typical)) {
        typical <- .asShareTable(typical, "typical", sources)
        if (nrow(typical) != 1L) {
            .abort("argument", "{.arg typical} must be one composition, not
                {nrow(typical)}. Shares of samples go in {.arg measured}.")
        }
        shares <- .bySource(typical, "typical", sources)
        known$shares <- rbind(known$shares, shares)
        known$sample <- c(known$sample, NA)
    }
    if (length(known$sample) == 0L) {
        .abort("input", "{.arg measured} has no value for any sample of the
            fit.")
    }
    .checkOneWhole(known, sources)
    known
}

# Shares that always add up to one leave no room for a source that only the
# other argument has, so the two are shares of different wholes.
.checkOneWhole <- function(known, sources) {
    present <- colSums(known$shares, na.rm = TRUE) > 0
    for (rows in split(seq_along(known$sample), is.na(known$sample))) {
        own <- known$shares[rows, , drop = FALSE]
        lacking <- present & colSums(!is.na(own)) == 0L
        full <- rowSums(own, na.rm = TRUE) > 1 - sqrt(.Machine$double.eps)
        if (any(lacking) && all(full)) {
            .abort(
                "input", "{.arg typical} and {.arg measured} are shares of
                different wholes: one of them adds up without
                {(.firstFew(sources[lacking]))}.",
                "Give both as shares of the same whole, or only one of them."
            )
        }
    }
}

# A numeric matrix with the sources in columns.
.asShareTable <- function(x, name, sources) {
    if (is.data.frame(x) || is(x, "DataFrame")) x <- .withIdsAsRowNames(x, name)
    if (is.list(x) && all(lengths(x) == 1L)) x <- unlist(lapply(x, unname))
    if (!is.numeric(x) || length(x) == 0L || length(dim(x)) > 2L) {
        .abort("argument", "{.arg {name}} must hold numbers, named by source,
            but is {(.describe(x))}.")
    }
    if (!is.matrix(x)) x <- t(c(x))
    nNamed <- function(given) sum(!is.na(.matchSpelling(given, sources)))
    if (nNamed(rownames(x)) > nNamed(colnames(x))) t(x) else x
}

.withIdsAsRowNames <- function(table, name) {
    table <- as.data.frame(table, optional = TRUE)
    text <- vapply(table, .isLabel, NA)
    if (sum(text) > 1L) {
        .abort("argument", "{.arg {name}} must hold numbers and at most one
            column of names, but has text in
            {(.firstFew(names(table)[text], 5L))}.")
    }
    if (!any(text)) {
        return(as.matrix(table))
    }
    `rownames<-`(as.matrix(table[!text]), as.character(table[[which(text)]]))
}

# Fractions, with a column for every source of the fit.
.bySource <- function(x, name, sources) {
    given <- colnames(x) %||% if (ncol(x) == length(sources)) sources
    column <- .matchSpelling(given, sources)
    if (is.null(given) || anyNA(column)) {
        .abort(
            "argument", if (is.null(given)) {
                "{.arg {name}} must name its sources."
            } else {
                "{.arg {name}} names unknown sources:
                {(.firstFew(given[is.na(column)]))}."
            },
            "The fit has {(.firstFew(sources, 15L))}. To name them, see
            {.fn identifySources}."
        )
    }
    if (anyDuplicated(column)) {
        .abort("argument", "{.arg {name}} names a source more than once:
            {(.firstFew(given[duplicated(column)]))}.")
    }
    shares <- matrix(NA_real_, nrow(x), length(sources))
    shares[, column] <- .asFractions(x, name)
    shares
}

.asFractions <- function(x, name) {
    if (all(is.na(x)) || any(is.infinite(x) | x < 0, na.rm = TRUE)) {
        .abort("input", "{.arg {name}} must hold shares, but its values are
            negative, infinite or all missing.")
    }
    totals <- rowSums(x, na.rm = TRUE)
    if (ncol(x) > 1L && any(rowSums(x) == 0, na.rm = TRUE)) {
        .abort("input", "{.arg {name}} has a composition that is all zero. Use
            {.code NA} for what was not measured.")
    }
    most <- 1 + .rounding
    if (max(x, na.rm = TRUE) > 100 * most) {
        return(.countsAsFractions(x, name))
    }
    if (max(totals) <= most) {
        return(x)
    }
    fractions <- rowSums(x > 1, na.rm = TRUE) == 0 & rowSums(!is.na(x)) > 1L
    if (max(totals) > 100 * most || any(fractions)) {
        .abort(
            "input", "The shares in {.arg {name}} sum to as much as
            {signif(max(totals), 3)}.", "They must be all fractions or all
            percentages, and none a part of another."
        )
    }
    .inform("scaling", "Read {.arg {name}} as percent.")
    x / 100
}

# Values too large for percentages are counts, which need their total.
.countsAsFractions <- function(x, name) {
    given <- !is.na(x)
    counted <- x[rowSums(given) > 0L, colSums(given) > 0L, drop = FALSE]
    if (anyNA(counted) || ncol(counted) < 2L) {
        .abort(
            "input", "{.arg {name}} has values up to
            {signif(max(x, na.rm = TRUE), 3)}, like counts, but gaps or a lone
            source leave their total unknown.",
            "Divide the counts by each sample's total."
        )
    }
    .inform("scaling", "Read {.arg {name}} as counts, and took their shares.")
    x / rowSums(x, na.rm = TRUE)
}

# The fit's sample for each row, or NA if it has none.
.measuredSamples <- function(measured, data, model) {
    ids <- .sampleIds(data)
    given <- rownames(measured) %||% if (nrow(measured) == length(ids)) ids
    if (is.null(given)) {
        .abort("argument", "{.arg measured} needs the samples' names as its row
            names. For one sample, index it with {.code drop = FALSE}.")
    }
    repeated <- c(given[duplicated(given)], ids[duplicated(ids)])
    if (any(given %in% repeated)) {
        .abort("argument", "A sample in {.arg measured} is named more than once
            there or in the fit: {(.firstFew(intersect(given, repeated)))}.")
    }
    sample <- match(given, ids)
    sample[is.na(rowSums(model$mixing)[sample])] <- NA
    if (all(is.na(sample))) {
        .abort(
            "input", "The samples of {.arg measured} are not in the fit:
            {(.firstFew(given))}.", "The fit has {(.firstFew(ids))}."
        )
    }
    if (anyNA(sample)) {
        .inform("overlap", "Set aside the measured samples that are empty or
            not in the fit: {(.firstFew(given[is.na(sample)]))}.")
    }
    sample
}

.namesOfKnown <- function(known, name) {
    names <- colnames(known) %||% .numbered("source", ncol(known))
    .checkSourceNames(names, paste("The column names of", name))
    names
}

.readMixing <- function(mixing, data) {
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
    mixing
}
