# Numeric columns that are not samples, or that only repeat them. A name raises
# the question, and the values answer it: samples agree on which features are
# high.

# Columns with this rank correlation are related, and with this one alike. The
# same shares of the samples' usual correlation say so of a single column.
.related <- 0.5
.alike <- 0.85
# A total or a statistic was rounded by no more than this share of itself.
.totalError <- 0.002

# With `only`, columns in other roles are taken as they are. `raw` is scanned,
# and so is the result.
.setAsideColumns <- function(raw, keep, name, only = NULL) {
    values <- raw$values
    labels <- .sampleIds(raw)
    # Data that are read in blocks are judged only if a name gives cause.
    isJudged <- is.matrix(values) || any(.isAnnotationName(labels))
    if (any(isTRUE(keep), !is.null(raw$image), ncol(values) < 2L, !isJudged)) {
        return(raw)
    }
    # These are rows enough for a rank correlation.
    rows <- sort(.spreadOut(.typicalRows(raw$found$ranking), 200L))
    isFeature <- !.isSummaryName(rownames(values)[rows])
    sample <- .readRows(values, if (any(isFeature)) rows[isFeature] else rows)
    colnames(sample) <- .labels(colnames(values), character(ncol(values)))
    role <- replace(.columnRoles(sample), labels %in% keep, "sample")
    # Among more samples than features, some are bound to be unusual.
    strays <- labels[role == "stray" & ncol(values) < nrow(values)]
    if (is.null(only) && length(strays) > 0L) {
        .warn(
            "column", "In {.arg {name}}, {length(strays)} column{?s} {?is/are}
            unlike the samples, which agree on which features are high:
            {(.firstFew(strays))}.", "Remove what is no sample of these sources,
            and name the rest in {.arg keep}."
        )
    }
    rest <- which(role %in% c("sample", "stray"))
    if (is.null(only) && length(rest) > 0L) {
        role[rest[.secondUnits(sample[, rest, drop = FALSE], keep)]] <- "unit"
    }
    role[!role %in% (only %||% c("id", "annotation", "unit"))] <- "sample"
    if (all(role == "sample")) raw else .dropColumns(raw, role, name, only)
}

.dropColumns <- function(raw, role, name, only) {
    values <- raw$values
    labels <- .sampleIds(raw)
    kept <- role == "sample"
    ids <- lapply(which(role == "id"), function(m) .asIds(values[, m]))
    names(ids) <- labels[role == "id"]
    if (!any(kept)) {
        .abort("input", "{.arg {name}} holds only annotation and test results:
            {(.firstFew(labels))}. A table of markers goes in {.arg markers}.")
    }
    values <- values[, kept, drop = FALSE]
    # Row names that are bare numbers may be only what a subset left.
    if (length(ids) > 0L && all(.isDigits(rownames(values)))) {
        rownames(values) <- ids[[1L]]
        role[match("id", role)] <- "names"
    }
    .noteColumns(
        labels[role == "names"], labels[role %in% c("id", "annotation")],
        labels[role == "unit"], canKeep = is.null(only)
    )
    raw$aliases <- .otherIds(c(raw$aliases, ids), values)
    raw$sampleData <- raw$sampleData[kept, , drop = FALSE]
    .withValues(raw, values)
}

# For each column: "sample", "id", "annotation", or "stray" for one that is
# unlike the samples for no reason that can be told.
.columnRoles <- function(sample) {
    names <- colnames(sample)
    ambiguous <- .isAmbiguousName(names)
    sure <- .isAnnotationName(names) & !ambiguous
    isMean <- .nameMatches(
        names, "basemean[ab]?|aveexpr|logcpm|average|avg|median",
        "(row)?means?(counts?|expression)?"
    )
    isTotal <- .nameMatches(names, "(row|grand)?(total|sum)s?(counts?|reads)?")
    named <- sure | ambiguous | isMean | isTotal
    if (all(named)) named <- sure
    if (all(named)) {
        return(rep("annotation", length(names)))
    }
    traits <- .columnTraits(sample, !named)
    mayBeId <- seq_along(names) == 1L & !named & traits$distinct
    odd <- traits$otherKind | traits$ordered
    stray <- traits$agreement < .related * traits$usual
    aside <- if (traits$usual >= .related) {
        close <- traits$agreement >= .alike * traits$usual
        (sure & (!close | traits$otherKind)) |
            (stray & (named | mayBeId | (odd & nzchar(names))))
    } else {
        sure | (named & traits$otherSize) | ((named | mayBeId) & odd)
    }
    # Summaries agree with the samples, so only a name or a sum gives them away.
    aside <- aside | (named & isMean) | .isTotalColumn(sample, !aside & !named)
    aside <- aside | .isStatisticColumn(sample, isTotal, !aside & !named)
    role <- ifelse(aside, "annotation", "sample")
    role[aside & traits$whole & (.isIdName(names) | mayBeId)] <- "id"
    for (m in which(stray & !aside & traits$usual >= .alike)) {
        if (!.followsOthers(sample, m, which(!aside))) role[[m]] <- "stray"
    }
    replace(role, traits$empty & !sure, "sample")
}

# Each column's `agreement` with the `trusted` ones, by rank correlation; their
# `usual` agreement, or 0 if it cannot be told; and flags for its kind of value.
.columnTraits <- function(sample, trusted) {
    sample <- unname(sample)
    sample[!is.finite(sample)] <- NA
    enough <- nrow(sample) >= .minRowsForOrder
    size <- colMeans(abs(sample), na.rm = TRUE)
    empty <- is.na(size) | size == 0
    trusted <- trusted & !empty
    most <- function(flags) isTRUE(mean(flags[trusted]) > 0.5)
    whole <- colSums(sample != trunc(sample), na.rm = TRUE) == 0
    ends <- matrixStats::colRanges(sample, na.rm = TRUE)
    fraction <- ends[, 1L] >= -1 & ends[, 2L] <= 1
    signed <- !empty & ends[, 1L] < -size / 2
    ranks <- matrixStats::colRanks(
        sample, ties.method = "average", preserveShape = TRUE
    )
    # Ties make the squares of the ranks add up to less.
    place <- seq_len(nrow(sample))
    distinct <- enough & whole & colSums(ranks^2) %in% sum(place^2)
    agreement <- .agreement(ranks, trusted)
    # Mixtures of either sign need not agree at all.
    judged <- enough && sum(trusted) >= 2L &&
        (most(!signed) || all(colSums(sample, na.rm = TRUE)[trusted] > 0))
    gap <- abs(log(size / stats::median(size[trusted])))
    list(
        agreement = agreement, empty = empty, whole = whole,
        usual = if (judged) stats::median(agreement[trusted]) else 0,
        distinct = distinct, ordered = distinct & colSums(ranks != place) == 0,
        otherKind = ifelse(whole, most(!whole), most(whole)) |
            (fraction & !whole & most(!fraction)) |
            (signed & most(ends[, 1L] >= 0)),
        # Samples do not differ thirtyfold in size.
        otherSize = !is.na(gap) & gap > log(30)
    )
}

# The correlation of each column with the sum of the other trusted ones.
.agreement <- function(ranks, trusted) {
    centred <- t(t(ranks) - colMeans(ranks, na.rm = TRUE))
    centred[is.na(centred)] <- 0
    size <- sqrt(colSums(centred^2))
    scale <- ifelse(size > 0, 1 / size, 0)
    total <- centred %*% (scale * trusted)
    shared <- drop(crossprod(centred, total)) * scale
    # A column with gaps is compared on the rows that it has.
    squares <- drop(crossprod(!is.na(ranks), total^2))
    own <- trusted & size > 0
    (shared - own) / sqrt(pmax(squares - 2 * own * shared + own, .sumError))
}

# Whether a few of the `samples` add up to most of column `m`. A pure sample, or
# a spot of a rare kind, ranks the markers unlike the rest, but it is still a
# mixture of the same sources. The most telling samples are taken one by one.
.followsOthers <- function(sample, m, samples) {
    x <- sample[, c(m, setdiff(samples, m)), drop = FALSE]
    x <- x[is.finite(rowSums(x)), , drop = FALSE]
    if (nrow(x) < .minRowsForOrder) {
        return(FALSE)
    }
    x <- .unitColumns(.centreColumns(x))
    for (step in seq_len(min(ncol(x) - 1L, sqrt(nrow(x)) / 2))) {
        others <- .unitColumns(x[, -1L, drop = FALSE])
        best <- others[, which.max(abs(crossprod(others, x[, 1L])))]
        x <- x - best %*% crossprod(best, x)
    }
    sum(x[, 1L]^2) < 1 - .related && stats::sd(sample[, m], na.rm = TRUE) > 0
}

.isSum <- function(x, total) {
    isTRUE(any(x != 0) && all(abs(x - total) <= .totalError * abs(total)))
}

# A first or last column that is the sum of the other `samples`, under any name.
# A mean could be a real sample, the middle of a dilution series.
.isTotalColumn <- function(sample, samples) {
    found <- logical(ncol(sample))
    if (sum(samples) > 3L && nrow(sample) >= .minRowsForOrder) {
        total <- rowSums(sample[, samples, drop = FALSE])
        for (m in range(which(samples))) {
            found[[m]] <- .isSum(sample[, m], total - sample[, m])
        }
    }
    found
}

# Columns that are named as a statistic of each row of the `samples`. A total
# must hold the largest sample and one more; the rest follow their statistic.
.isStatisticColumn <- function(sample, isTotal, samples) {
    names <- colnames(sample)
    statistics <- list(
        "sd|stdev|stddev|std|se|sem" = stats::sd, "var|variance" = stats::var,
        "max|maximum" = max, "min|minimum" = min
    )
    patterns <- paste0("(row)?(", names(statistics), ")s?")
    isNamed <- .nameMatches(names, patterns)
    samples <- samples & !isNamed
    if (sum(samples) < 2L) {
        return(logical(ncol(sample)))
    }
    size <- colMeans(abs(sample), na.rm = TRUE)
    least <- (1 - .totalError) * sum(range(size[samples]))
    found <- isTotal & size >= least
    for (m in which(isNamed)) {
        kind <- Position(function(own) .nameMatches(names[[m]], own), patterns)
        ratio <- sample[, m] /
            apply(sample[, samples, drop = FALSE], 1L, statistics[[kind]])
        ratio <- ratio[is.finite(ratio)]
        found[[m]] <- stats::mad(ratio) < .totalError * stats::median(ratio)
    }
    found %in% TRUE
}

.unitWords <- paste0(
    "(?<![a-z])((log2?|raw|norm|normali[sz]ed|est|expected|read|num)[ ._]?)?",
    "(counts?|reads|tpm|[fr]pkm|cpm|rpm|ibaq|(lfq[ ._])?intensity|lfq|",
    "normali[sz]ed|log2)(?![a-z])"
)

# Flags the columns that repeat others in another unit. The unit that stays is
# the one that the user keeps, else counts, else the first.
.secondUnits <- function(sample, keep) {
    names <- colnames(sample)
    words <- tolower(.asUtf8(names))
    at <- regexpr(.unitWords, words, perl = TRUE)
    unit <- substring(words, at, at + attr(at, "match.length") - 1L)
    stem <- gsub("[[:punct:] ]+", " ", sub(.unitWords, "", words, perl = TRUE))
    stem <- trimws(stem)
    # Without a name of its own, a column pairs only with another unit.
    shared <- stem %in% stem[duplicated(stem)] & nzchar(names)
    units <- unique(unit[shared])
    if (length(units) < 2L) {
        .warnIfRepeated(sample[, !names %in% keep, drop = FALSE])
        return(logical(ncol(sample)))
    }
    merit <- vapply(units, function(one) {
        own <- shared & unit == one
        4 * any(names[own] %in% keep) + 2 * .isWhole(sample[, own]) +
            grepl("count|reads", one)
    }, numeric(1))
    best <- unit == units[[which.max(merit)]]
    repeated <- shared & !best & stem %in% stem[best]
    # Each unit can have its own column of totals, as in MaxQuant's tables.
    totals <- lapply(units, function(one) .isTotalColumn(sample, unit == one))
    Reduce(`|`, totals, repeated) & !names %in% keep
}

# Where the names do not tell, the two sets lie side by side or interleaved.
.warnIfRepeated <- function(sample) {
    half <- ncol(sample) / 2
    second <- if (half >= 2L && .isWhole(half)) {
        layouts <- list(half + seq_len(half), 2L * seq_len(half))
        Find(function(own) .differByUnit(sample, own), layouts)
    }
    if (!is.null(second)) {
        .warn(
            "column", "{half} columns look like the other samples in another
            unit, such as CPM or RPKM:
            {(.firstFew(.labels(colnames(sample)[second], second)))}.",
            "Use one unit only. If they are samples, name them in {.arg keep}."
        )
    }
}

# Two units of the same samples differ by a factor per row and per column, but
# for a tenth of what neighbours differ by, which in a spectrum is little too.
.differByUnit <- function(sample, columns) {
    # A few pairs are enough to tell.
    pairs <- utils::head(seq_along(columns))
    both <- c(seq_len(ncol(sample))[-columns][pairs], columns[pairs])
    logs <- log(pmax(sample[, both, drop = FALSE], 0))
    logs <- logs[is.finite(rowSums(logs)), , drop = FALSE]
    # Exact copies are reported as such.
    if (nrow(logs) < .minRowsForOrder || all(logs[, pairs] == logs[, -pairs])) {
        return(FALSE)
    }
    own <- .centreColumns(logs[, pairs] - rowMeans(logs[, pairs]))
    other <- .centreColumns(logs[, -pairs] - rowMeans(logs[, -pairs]))
    stats::sd(own - other) < stats::sd(own[, -1L] - other[, -ncol(other)]) / 10
}
