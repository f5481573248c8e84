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
    known
}

# A numeric matrix with the sources in columns.
.asShareTable <- function(x, name, sources) {
    if (is.data.frame(x) || is(x, "DataFrame")) x <- .withIdsAsRowNames(x)
    if (!is.numeric(x) || length(x) == 0L || length(dim(x)) > 2L) {
        .abort("argument", "{.arg {name}} must hold numbers, named by source,
            but is {(.describe(x))}.")
    }
    if (!is.matrix(x)) x <- t(c(x))
    nNamed <- function(given) sum(!is.na(.matchSourceNames(given, sources)))
    if (nNamed(rownames(x)) > nNamed(colnames(x))) t(x) else x
}

.withIdsAsRowNames <- function(table) {
    table <- as.data.frame(table, optional = TRUE)
    text <- vapply(table, function(v) is.character(v) || is.factor(v), NA)
    if (sum(text) != 1L) {
        return(as.matrix(table))
    }
    `rownames<-`(as.matrix(table[!text]), as.character(table[[which(text)]]))
}

# Letter case, and what read.csv() does to a header, make no other name.
.matchSourceNames <- function(given, sources) {
    plain <- function(names) tolower(make.names(names))
    keys <- plain(sources)
    keys[keys %in% keys[duplicated(keys)]] <- NA
    exact <- match(given, sources)
    ifelse(is.na(exact), match(plain(given), keys), exact)
}

# Fractions, with a column for every source of the fit.
.bySource <- function(x, name, sources) {
    given <- colnames(x) %||% if (ncol(x) == length(sources)) sources
    column <- .matchSourceNames(given, sources)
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
    most <- 1 + .scaleConstants$rounding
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
