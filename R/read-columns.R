# Numeric columns that are not samples, or that only repeat them. A name raises
# the question, and the values answer it: samples agree on which features are
# high.

# Rows enough for a rank correlation.
.nRowsRanked <- 200L
# Columns with this rank correlation are related, and with this one alike. The
# same shares of the samples' usual correlation say so of a single column.
.related <- 0.5
.alike <- 0.85
# Samples do not differ in size by this factor.
.sizeGap <- 30
# A total or a statistic was rounded by no more than this share of itself.
.totalError <- 0.002
# Two units of the same samples differ by a factor per row and per column, but
# for this share of what two samples differ by.
.unitResidual <- 0.1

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
    rows <- sort(.spreadOut(.typicalRows(raw$found$ranking), .nRowsRanked))
    isFeature <- !.isSummaryName(rownames(values)[rows])
    sample <- .readRows(values, if (any(isFeature)) rows[isFeature] else rows)
    colnames(sample) <- .labels(colnames(values), character(ncol(values)))
    role <- replace(.columnRoles(sample), labels %in% keep, "sample")
    if (is.null(only)) {
        # Among more samples than features, some are bound to be unusual.
        strays <- labels[role == "stray" & ncol(values) < nrow(values)]
        if (length(strays) > 0L) {
            .warn(
                "column", "In {.arg {name}}, {length(strays)} column{?s}
                {?is/are} unlike the samples, which agree on which features are
                high: {(.firstFew(strays))}.", "Remove what is no sample of
                these sources, and name the rest in {.arg keep}."
            )
        }
        rest <- which(role %in% c("sample", "stray"))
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
    namesRows <- length(ids) > 0L && all(.isDigits(rownames(values)))
    if (namesRows) {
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
    isMean <- .isMeanName(names)
    named <- sure | ambiguous | isMean | .isTotalName(names)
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
    aside <- aside | .isStatisticColumn(sample, names, !aside & !named)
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
    if (!is.finite(sum(sample))) sample[!is.finite(sample)] <- NA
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
        otherSize = !is.na(gap) & gap > log(.sizeGap)
    )
}

# The correlation of each column with the sum of the other trusted ones.
.agreement <- function(ranks, trusted) {
    middle <- colMeans(ranks, na.rm = TRUE)
    centred <- ranks - rep.int(middle, rep.int(nrow(ranks), ncol(ranks)))
    if (anyNA(centred)) centred[is.na(centred)] <- 0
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
    isTRUE(any(x != 0) &&
        all(abs(x - total) <= .totalError * abs(total)))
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
.isStatisticColumn <- function(sample, names, samples) {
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
    found <- .isTotalName(names) & size >= least
    for (m in which(isNamed)) {
        kind <- Position(function(own) .nameMatches(names[[m]], own), patterns)
        ratio <- sample[, m] /
            apply(sample[, samples, drop = FALSE], 1L, statistics[[kind]])
        ratio <- ratio[is.finite(ratio)]
        found[[m]] <- stats::mad(ratio) < .totalError * stats::median(ratio)
    }
    found %in% TRUE
}

# Flags the columns that repeat others in another unit. The unit that stays is
# the one that the user keeps, else counts, else the first.
.secondUnits <- function(sample, keep) {
    names <- colnames(sample)
    parts <- .splitUnit(names)
    # Without a name of its own, a column pairs only with another unit.
    shared <- parts$stem %in% parts$stem[duplicated(parts$stem)] & nzchar(names)
    units <- unique(parts$unit[shared])
    if (length(units) < 2L) {
        .warnIfRepeated(sample[, !names %in% keep, drop = FALSE])
        return(logical(ncol(sample)))
    }
    merit <- vapply(units, function(unit) {
        own <- shared & parts$unit == unit
        4 * any(names[own] %in% keep) + 2 * .isWhole(sample[, own]) +
            grepl("count|reads", unit)
    }, numeric(1))
    best <- parts$unit == units[[which.max(merit)]]
    repeated <- shared & !best & parts$stem %in% parts$stem[best]
    # Each unit can have its own column of totals, as in MaxQuant's tables.
    isTotal <- Reduce(`|`, lapply(units, function(unit) {
        .isTotalColumn(sample, parts$unit == unit)
    }))
    (repeated | isTotal) & !names %in% keep
}

.splitUnit <- function(names) {
    words <- paste0(
        "(?<![a-z])",
        "((log2?|raw|norm|normali[sz]ed|est|expected|read|num)[ ._]?)?",
        "(counts?|reads|tpm|[fr]pkm|cpm|rpm|ibaq|(lfq[ ._])?intensity|lfq|",
        "normali[sz]ed|log2)(?![a-z])"
    )
    names <- tolower(.asUtf8(names))
    at <- regexpr(words, names, perl = TRUE)
    unit <- substring(names, at, at + attr(at, "match.length") - 1L)
    stem <- gsub("[[:punct:] ]+", ".", sub(words, "", names, perl = TRUE))
    list(unit = unit, stem = gsub("^[.]|[.]$", "", stem))
}

# Where the names do not tell, the two sets lie side by side or interleaved.
.warnIfRepeated <- function(sample) {
    half <- ncol(sample) / 2
    if (half < 2L || half != round(half)) {
        return(invisible())
    }
    layouts <- list(half + seq_len(half), 2L * seq_len(half))
    second <- Find(function(own) .differByUnit(sample, own), layouts)
    if (!is.null(second)) {
        .warn(
            "column", "{half} columns look like the other samples in another
            unit, such as CPM or RPKM:
            {(.firstFew(.labels(colnames(sample)[second], second)))}.",
            "Use one unit only. If they are samples, name them in {.arg keep}."
        )
    }
}

.differByUnit <- function(sample, columns) {
    # A few pairs are enough to tell.
    pairs <- utils::head(seq_along(columns))
    first <- sample[, seq_len(ncol(sample))[-columns][pairs], drop = FALSE]
    second <- sample[, columns[pairs], drop = FALSE]
    rows <- which(is.finite(rowSums(log(pmax(cbind(first, second), 0)))))
    # Exact copies are reported as such.
    if (length(rows) < .minRowsForOrder ||
        all(first[rows, ] == second[rows, ])) {
        return(FALSE)
    }
    interaction <- function(x) {
        logs <- log(x[rows, , drop = FALSE])
        logs <- logs - rowMeans(logs)
        sweep(logs, 2L, colMeans(logs))
    }
    own <- interaction(first)
    other <- interaction(second)
    # In a smooth series, such as a spectrum, the next column is as close.
    stats::sd(own - other) <
        .unitResidual * stats::sd(own[, -1L] - other[, -ncol(other)])
}
