# Reading tables of shares: a known mixing matrix, and measured or typical
# compositions.

# Rounded shares can sum to this much more than the whole.
.shareRounding <- 0.05
# Shares that leave out less than this on average still describe the whole.
.shareLeftOut <- 0.15
# What other tools print beside their fractions, in lower case and without
# punctuation.
.statisticHeading <- paste0(
    "^(pval(ue)?|(pearson|spearman)?(cor|corr|correlation)|pearsonr?|r2|",
    "rsq(uared)?|r?mse|padj|fdr|ploidy|absolutescore.*|",
    "(row)?(total|sum)s?(fractions?|percent)?)$"
)

# A named matrix with a row for each sample. Shares come back as proportions,
# whose rows sum to one; anything else, such as curves, stays as it is.
.readMixing <- function(mixing, data) {
    if (is.character(mixing) && all(mixing %in% names(data$sampleData))) {
        mixing <- data$sampleData[mixing]
    }
    if (is.numeric(mixing) && length(dim(mixing)) < 2L) {
        mixing <- cbind(source1 = c(mixing))
    }
    mixing <- .sharesBySample(mixing, data, "mixing")
    if (!all(is.finite(mixing))) {
        .abort("input", "{.arg mixing} has missing or infinite values for sample
            {(.firstFew(.sampleIds(data)[!is.finite(rowSums(mixing))]))}.")
    }
    if (all(mixing == 0)) .abort("input", "{.arg mixing} cannot be all zero.")
    colnames(mixing) <- .namesOfKnown(mixing, "mixing")
    if (min(mixing) < 0 || !is.null(data$image)) {
        return(mixing)
    }
    if (ncol(mixing) == 1L) .withRest(mixing) else .asProportions(mixing)
}

# One source's share, such as a tumour's purity, leaves one more source.
.withRest <- function(share) {
    share <- pmin(.asFractions(share, "mixing"), 1)
    rest <- make.unique(c(colnames(share), "Other"))[[2L]]
    .inform("input", "{.arg mixing} gives one source, so the rest of each sample
        is fitted as {.val {rest}}.")
    `colnames<-`(cbind(share, 1 - share), c(colnames(share), rest))
}

.asProportions <- function(mixing) {
    totals <- rowSums(mixing)
    whole <- if (max(totals) > 1 + .shareRounding) 100 else 1
    covered <- totals / whole
    if (max(covered) > 1 + .shareRounding || min(covered) == 0 ||
        mean(covered) < 1 - .shareLeftOut) {
        .warnIfBesideShares(mixing)
        return(mixing)
    }
    if (min(covered) < 1 - .shareRounding) {
        .inform("scaling", "The rows of {.arg mixing} leave out up to
            {round(100 * (1 - min(covered)))}%, and were scaled to sum to one.")
    }
    mixing / totals
}

# Columns that follow a complete set of shares are hardly sources.
.warnIfBesideShares <- function(mixing) {
    sums <- mixing %*% upper.tri(diag(ncol(mixing)), diag = TRUE)
    complete <- function(whole) colSums(abs(sums / whole - 1) > .shareRounding)
    last <- which(complete(1) == 0L | complete(100) == 0L)
    if (length(last) > 0L && max(last) > 1L) {
        .warn(
            "input", "The shares in {.arg mixing} add up without
            {(.firstFew(colnames(mixing)[-seq_len(max(last))]))}, but every
            column is fitted as a source.", "Remove what is no source."
        )
    }
}

.namesOfKnown <- function(known, name) {
    names <- colnames(known) %||% .numbered("source", ncol(known))
    .checkSourceNames(names, paste("The column names of", name))
    names
}

# What is known of the shares, as .calibrated() takes it.
.readKnownShares <- function(typical, measured, model, data) {
    sources <- colnames(model$mixing)
    known <- list(shares = NULL, sample = integer())
    if (!is.null(measured)) {
        measured <- .sharesBySample(measured, data, "measured", sources)
        shares <- .bySource(measured, "measured", sources)
        kept <- rowSums(!is.na(shares)) > 0L & !is.na(rowSums(model$mixing))
        known <- list(
            shares = shares[kept, , drop = FALSE], sample = unname(which(kept))
        )
    }
    if (!is.null(typical)) {
        typical <- .numbersOf(.asTable(typical, "typical", sources), "typical")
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

# A data frame or a numeric matrix, turned if its rows name the `sources` or its
# columns the `samples`.
.asTable <- function(x, name, sources, samples = NULL) {
    isFrame <- is.data.frame(x) || is(x, "DataFrame")
    x <- if (isFrame) as.data.frame(x, optional = TRUE) else .asNumbers(x, name)
    nNamed <- function(given, known) sum(!is.na(.matchSpelling(given, known)))
    fit <- function(rows, columns) {
        nNamed(rows, samples) + nNamed(columns, sources)
    }
    turned <- fit(colnames(x), .rowLabels(x)) > fit(.rowLabels(x), colnames(x))
    if (turned && (!is.null(sources) || nrow(x) != length(samples))) {
        return(t(.numbersOf(x, name)))
    }
    x
}

.asNumbers <- function(x, name) {
    if (isS4(x)) x <- .asMatrix(x, name)
    if (is.list(x) && all(lengths(x) == 1L)) x <- unlist(lapply(x, unname))
    if (!is.numeric(x) || length(x) == 0L || length(dim(x)) > 2L) {
        .abort(c("argument", "input"), "{.arg {name}} must hold numbers, named
            by source, but is {(.describe(x))}.")
    }
    if (is.matrix(x)) unclass(x) else t(c(x))
}

# The first column of text, or else the row names.
.rowLabels <- function(x) {
    text <- if (is.data.frame(x)) Filter(.isLabel, x)
    if (length(text) > 0L) as.character(text[[1L]]) else rownames(x)
}

# A numeric matrix with a row for each sample, and only sources in its columns.
# Where the `sources` are known already, samples may be absent, and get NA.
.sharesBySample <- function(x, data, name, sources = NULL) {
    ids <- colnames(data$values)
    some <- !is.null(sources)
    x <- .asTable(x, name, sources, ids)
    # Text among shares can only be meant to name the samples.
    if (is.data.frame(x) && all(
        !is.character(attr(x, "row.names")), sum(vapply(x, .isLabel, NA)) == 1L,
        !anyDuplicated(.rowLabels(x)),
        !grepl(.sampleHeading, names(Filter(is.numeric, x)), ignore.case = TRUE)
    )) {
        x <- .numbersOf(x, name)
    }
    rows <- .matchSamples(x, data, name, some)
    shares <- .numbersOf(x, name, attr(rows, "key")$column)
    strangers <- setdiff(seq_len(nrow(x)), rows)
    if (some && length(strangers) > 0L) {
        .inform("overlap", "Set aside the samples of {.arg {name}} that are not
            in the fit: {(.firstFew(.rowLabels(x)[strangers]))}.")
    }
    `rownames<-`(shares[rows, , drop = FALSE], ids)
}

# The numbers of a table, without the column that `named` the samples.
.numbersOf <- function(x, name, named = NULL) {
    if (is.matrix(x)) {
        return(.withoutStatistics(x + 0, name))
    }
    labels <- .rowLabels(x)
    # write.csv() leaves the rows' numbers in a column without a heading.
    counting <- names(x) %in% c("", "X", "...1") & vapply(x, is.integer, NA)
    x <- x[!(names(x) %in% named | counting |
        grepl(.sampleHeading, names(x), ignore.case = TRUE))]
    text <- vapply(x, .isLabel, NA)
    garbled <- vapply(x[text], function(v) any(grepl("^0[.,][0-9]|%$", v)), NA)
    if (any(garbled) || all(text)) {
        .abort(c("argument", "input"), "{.arg {name}} must hold numbers, but has
            text in {(.firstFew(names(x)[text], 5L))}.")
    }
    .withoutStatistics(`rownames<-`(as.matrix(x[!text]) + 0, labels), name)
}

.withoutStatistics <- function(x, name) {
    heading <- gsub("[^a-z0-9]", "", tolower(colnames(x)))
    # Sources called R1, R2 and R3 are no statistics.
    aside <- grepl(.statisticHeading, heading) & !"r1" %in% heading
    if (any(aside) && !all(aside)) {
        .inform("input", "Set aside the columns of {.arg {name}} that are no
            sources: {(.firstFew(colnames(x)[aside], 5L))}.")
        x <- x[, !aside, drop = FALSE]
    }
    x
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
    most <- 1 + .shareRounding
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
