# Reading tables of shares: a known mixing matrix, and measured or typical
# compositions.

# Rounded shares can sum to this much more than the whole.
.shareRounding <- 0.05
# Shares that leave out less than this on average still describe the whole.
.shareLeftOut <- 0.15
# A solver is off by no more than this share of its largest value.
.solverError <- 1e-06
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
    if (ncol(mixing) > 1L) {
        return(.asProportions(mixing))
    }
    # One source's share, such as a tumour's purity, leaves one more source.
    share <- pmin(.asFractions(mixing, "mixing"), 1)
    names <- make.unique(c(colnames(share), "Other"))
    .inform("input", "{.arg mixing} gives one source, so the rest of each sample
        is fitted as {.val {names[[2L]]}}.")
    `colnames<-`(cbind(share, 1 - share), names)
}

# The one judge of the unit of shares, from the totals of their rows: 1 for
# fractions, 100 for percent, and NA if they exceed both.
.wholeOf <- function(totals) {
    c(1, 100)[max(totals) <= c(1, 100) * (1 + .shareRounding)][1L]
}

.asProportions <- function(mixing) {
    totals <- rowSums(mixing)
    covered <- totals / .wholeOf(totals)
    if (isTRUE(min(covered) > 0 && mean(covered) >= 1 - .shareLeftOut)) {
        if (min(covered) < 1 - .shareRounding) {
            .inform("scaling", "The rows of {.arg mixing} leave out up to
                {round(100 * (1 - min(covered)))}%, and were scaled to sum to
                one.")
        }
        return(mixing / totals)
    }
    # Columns that follow a complete set of shares are hardly sources.
    sums <- mixing %*% upper.tri(diag(ncol(mixing)), diag = TRUE)
    nOff <- function(whole) colSums(abs(sums / whole - 1) > .shareRounding)
    last <- max(0L, which(nOff(1) == 0L | nOff(100) == 0L))
    if (last > 1L) {
        .warn(
            "input", "The shares in {.arg mixing} add up without
            {(.firstFew(colnames(mixing)[-seq_len(last)]))}, but every column is
            fitted as a source.", "Remove what is no source."
        )
    }
    mixing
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
    x <- .asFrame(x) %||% .asNumbers(x, name)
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

# The numbers of a table, without statistics or the column that `named` samples.
.numbersOf <- function(x, name, named = NULL) {
    if (is.data.frame(x)) {
        labels <- .rowLabels(x)
        # write.csv() leaves the rows' numbers in a column without a heading.
        counting <- names(x) %in% c("", "X", "...1") & vapply(x, is.integer, NA)
        x <- x[!(names(x) %in% named | counting |
            grepl(.sampleHeading, names(x), ignore.case = TRUE))]
        text <- vapply(x, .isLabel, NA)
        if (all(text) || any(grepl("^0[.,][0-9]|%$", as.matrix(x[text])))) {
            .abort(c("argument", "input"), "{.arg {name}} must hold numbers, but
                has text in {(.firstFew(names(x)[text], 5L))}.")
        }
        x <- `rownames<-`(as.matrix(x[!text]), labels)
    }
    heading <- gsub("[^a-z0-9]", "", tolower(colnames(x)))
    # Sources called R1, R2 and R3 are no statistics.
    aside <- grepl(.statisticHeading, heading) & !"r1" %in% heading
    if (any(aside) && !all(aside)) {
        .inform("input", "Set aside the columns of {.arg {name}} that are no
            sources: {(.firstFew(colnames(x)[aside], 5L))}.")
        x <- x[, !aside, drop = FALSE]
    }
    .withoutRounding(x + 0)
}

# Solvers leave shares of zero slightly negative.
.withoutRounding <- function(shares) {
    least <- -.solverError * max(0, abs(shares[is.finite(shares)]))
    if (all(shares >= least, na.rm = TRUE)) pmax(shares, 0) else shares
}

# Fractions, with a column for every source of the fit.
.bySource <- function(x, name, sources) {
    given <- colnames(x) %||% if (ncol(x) == length(sources)) sources
    column <- .matchSpelling(given, sources)
    fault <- if (is.null(given)) {
        "must name its sources"
    } else if (anyNA(column)) {
        paste("names unknown sources:", .firstFew(given[is.na(column)]))
    } else if (anyDuplicated(column)) {
        paste("names", .firstFew(given[duplicated(column)]), "more than once")
    }
    if (!is.null(fault)) {
        .abort("argument", "{.arg {name}} {fault}.", "The fit has
            {(.firstFew(sources, 15L))}. To name them, see
            {.fn identifySources}.")
    }
    shares <- matrix(NA_real_, nrow(x), length(sources))
    shares[, column] <- .asFractions(x, name)
    shares
}

# From fractions, percentages, or counts, which are too large for percentages.
.asFractions <- function(x, name) {
    given <- !is.na(x)
    allZero <- ncol(x) > 1L & rowSums(x) == 0
    if (any(!any(given), is.infinite(x), x < 0, allZero, na.rm = TRUE)) {
        .abort("input", "{.arg {name}} must hold shares, but has values that are
            negative or infinite, only gaps, or a row that is all zero.",
            "Use {.code NA} for what was not measured.")
    }
    totals <- rowSums(x, na.rm = TRUE)
    if (.wholeOf(totals) %in% 1) {
        return(x)
    }
    if (is.na(.wholeOf(x[given]))) {
        counted <- colSums(given) > 0L
        if (sum(counted) < 2L || !all(given[rowSums(given) > 0L, counted])) {
            .abort("input", "{.arg {name}} has values up to
                {signif(max(x[given]), 3)}, like counts, but gaps or a lone
                source leave their total unknown.",
                "Divide the counts by each sample's total.")
        }
        .inform("scaling", "Read {.arg {name}} as counts, and took shares.")
        return(x / totals)
    }
    fractions <- rowSums(x > 1, na.rm = TRUE) == 0 & rowSums(given) > 1L
    if (is.na(.wholeOf(totals)) || any(fractions)) {
        .abort(
            "input", "The shares in {.arg {name}} sum to as much as
            {signif(max(totals), 3)}.", "They must be all fractions or all
            percentages, and none a part of another."
        )
    }
    .inform("scaling", "Read {.arg {name}} as percent.")
    x / 100
}
