# Numeric columns that are not samples. A name raises the question, and the
# values answer it: samples agree on which features are high.

# Rows enough for a rank correlation.
.nRowsRanked <- 200L
# Columns with this rank correlation are related, and with this one alike. The
# same shares of the samples' usual correlation say so of a single column.
.related <- 0.5
.alike <- 0.85
# Samples do not differ in size by this factor.
.sizeGap <- 30

# With `only`, columns in other roles are taken as they are. `raw` is scanned,
# and so is the result.
.setAsideColumns <- function(raw, keep, name, only = NULL) {
    if (isTRUE(keep) || !.mayHoldAnnotation(raw)) {
        return(raw)
    }
    values <- raw$values
    labels <- .sampleIds(raw)
    rows <- sort(.spreadOut(.typicalRows(raw$found$ranking), .nRowsRanked))
    isFeature <- !.isSummaryName(rownames(values)[rows])
    sample <- .readRows(values, if (any(isFeature)) rows[isFeature] else rows)
    colnames(sample) <- .labels(colnames(values), character(ncol(values)))
    role <- replace(.columnRoles(sample), labels %in% keep, "sample")
    if (is.null(only)) {
        # Among more samples than features, some are bound to be unusual.
        if (ncol(values) < nrow(values)) .warnOfStrays(labels, role, name)
        rest <- which(role %in% c("sample", "stray"))
        role[rest[.secondUnits(sample[, rest, drop = FALSE], keep)]] <- "unit"
    }
    role[!role %in% (only %||% c("id", "annotation", "unit"))] <- "sample"
    kept <- role == "sample"
    if (all(kept)) {
        return(raw)
    }
    ids <- lapply(which(role == "id"), function(m) .asIds(values[, m]))
    names(ids) <- labels[role == "id"]
    values <- values[, kept, drop = FALSE]
    # Row names that are bare numbers may be only what a subset left.
    namesRows <- length(ids) > 0L && all(.isDigits(rownames(values)))
    if (namesRows) {
        rownames(values) <- ids[[1L]]
        role[match("id", role)] <- "names"
    }
    .noteColumns(labels, role, name)
    .checkShape(values, name, 1L)
    raw$aliases <- c(raw$aliases, Filter(function(own) {
        !identical(own, rownames(values)) && !.areInOrder(own)
    }, ids))
    raw$sampleData <- raw$sampleData[kept, , drop = FALSE]
    .withValues(raw, values)
}

# Data that are read in blocks are not read for this unless a name gives cause.
.mayHoldAnnotation <- function(raw) {
    is.null(raw$image) && ncol(raw$values) > 1L &&
        (is.matrix(raw$values) || any(.isAnnotationName(.sampleIds(raw))))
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

.warnOfStrays <- function(labels, role, name) {
    labels <- labels[role == "stray"]
    if (length(labels) > 0L) {
        .warn(
            "column", "In {.arg {name}}, {length(labels)} column{?s} {?is/are}
            unlike the samples, which agree on which features are high:
            {(.firstFew(labels))}.", "Remove what is no sample of these
            sources, and name the rest in {.arg keep}."
        )
    }
}

.noteColumns <- function(labels, role, name) {
    annotation <- labels[role %in% c("id", "annotation")]
    id <- labels[role == "names"]
    units <- labels[role == "unit"]
    .inform(
        "input",
        if (length(id) > 0L) "Column {.val {id}} names the rows.",
        if (length(annotation) > 0L) {
            "Set aside {length(annotation)} numeric column{?s} of {.arg {name}}
            as annotation: {(.firstFew(annotation, 10L))}."
        },
        if (length(units) > 0L) {
            "Set aside {length(units)} column{?s} of {.arg {name}} with the same
            samples in another unit: {(.firstFew(units))}."
        },
        if (name %in% c("x", "newdata")) {
            "To use such a column as a sample, name it in {.arg keep}."
        }
    )
}

.checkKeep <- function(keep, raw) {
    if (is.null(keep) || isTRUE(keep)) {
        return(invisible())
    }
    if (!is.character(keep)) {
        .abort("argument", "{.arg keep} must be names of rows or columns, or
            TRUE for all.")
    }
    unknown <- setdiff(keep, c(.sampleIds(raw), .featureIds(raw)))
    if (length(unknown) > 0L) {
        .abort("argument", "{.arg keep} names no row or numeric column:
            {(.firstFew(unknown))}.")
    }
}
