# Numeric columns that are not samples. A name raises the question, and the
# values answer it: samples agree on which features are high.

# Rows that are read to judge the values, and the fewer that are ranked.
.nRowsRanked <- 500L
# Rank correlations with the other columns. Below the first, samples are too
# unlike to judge by; above the second, a stray column stands out.
.informative <- 0.5
# A column named as annotation is a sample if it has this share of it. Lengths
# follow counts, but never so closely.
.closeShare <- 0.85
# Two units of the same samples differ by a factor per row and per column, but
# for this share of the variation within one unit.
.unitResidual <- 0.1

# With `only`, columns in other roles are taken as they are.
.setAsideColumns <- function(raw, keep, name, only = NULL) {
    if (isTRUE(keep) || !.mayHoldAnnotation(raw)) {
        return(raw)
    }
    values <- raw$values
    labels <- .sampleIds(raw)
    rows <- .spreadOut(seq_len(nrow(values)), .nRowsRanked)
    isFeature <- !.isSummaryName(rownames(values)[rows])
    if (any(isFeature)) rows <- rows[isFeature]
    sample <- .readRows(values, rows)
    role <- replace(.columnRoles(sample), labels %in% keep, "sample")
    if (is.null(only)) {
        .warnOfStrays(labels[role == "stray"], name)
        rest <- which(role %in% c("sample", "stray"))
        role[rest[.secondUnits(sample[, rest, drop = FALSE], keep)]] <- "unit"
    }
    role[!role %in% (only %||% c("id", "annotation", "unit"))] <- "sample"
    kept <- role == "sample"
    if (all(kept)) {
        return(raw)
    }
    id <- if (!.hasOwnNames(values)) utils::head(which(role == "id"), 1L)
    .noteColumns(labels, role, id, name)
    raw$values <- values[, kept, drop = FALSE]
    if (length(id) > 0L) rownames(raw$values) <- .asIds(values[, id])
    others <- setdiff(which(role == "id"), id)
    raw$aliases[labels[others]] <- lapply(others, function(m) {
        .asIds(values[, m])
    })
    raw$sampleData <- raw$sampleData[kept, , drop = FALSE]
    raw
}

# Data that are read in blocks are not read for this unless a name gives cause.
.mayHoldAnnotation <- function(raw) {
    is.null(raw$image) && ncol(raw$values) > 1L &&
        (is.matrix(raw$values) || any(.isAnnotationName(.sampleIds(raw))))
}

# Row names that are bare numbers may be only what a subset left.
.hasOwnNames <- function(values) {
    !all(grepl("^[0-9]+$", rownames(values), useBytes = TRUE))
}

# For each column: "sample", "id", "annotation", or "stray" for one that is
# unlike the samples for no reason that can be told.
.columnRoles <- function(sample) {
    names <- colnames(sample) %||% character(ncol(sample))
    sure <- .isAnnotationName(names) & !.isAmbiguousName(names)
    named <- sure | .isAmbiguousName(names) | .isMeanName(names) |
        .isTotalName(names)
    if (all(named)) named <- sure
    if (all(named)) {
        return(rep("annotation", length(names)))
    }
    traits <- .columnTraits(sample, !named)
    mayBeId <- seq_along(names) == 1L & !named & traits$distinct
    aside <- if (traits$usual >= .informative) {
        close <- traits$agreement >= .closeShare * traits$usual
        marked <- named | mayBeId | traits$ordered |
            (traits$otherKind & nzchar(names))
        (sure & (!close | traits$otherKind)) | (marked & traits$stray)
    } else {
        sure | (named & (traits$otherKind | traits$otherSize)) |
            ((named | mayBeId) & traits$ordered) | (mayBeId & traits$otherKind)
    }
    # Summaries agree with the samples, so only a name or a sum gives them away.
    aside <- aside | (named & .isMeanName(names)) |
        (named & .isTotalName(names) & traits$largest) |
        .summarizesOthers(sample, !aside & !named)
    aside <- aside | .describesOthers(sample, !aside & !named)
    role <- rep("sample", length(names))
    stray <- traits$stray & !aside & traits$usual >= .alike
    role[stray & !.followsOthers(sample, stray, !stray & !aside)] <- "stray"
    role[aside] <- "annotation"
    role[aside & traits$whole & (.isIdName(names) | mayBeId)] <- "id"
    replace(role, traits$empty & !sure, "sample")
}

.warnOfStrays <- function(labels, name) {
    if (length(labels) > 0L) {
        .warn(
            "column", "In {.arg {name}}, {length(labels)} column{?s} {?is/are}
            unlike the samples, which agree on which features are high:
            {(.firstFew(labels))}.", "Remove what is annotation or a failed
            sample, and name the rest in {.arg keep}."
        )
    }
}

.noteColumns <- function(labels, role, id, name) {
    annotation <- labels[setdiff(which(role %in% c("id", "annotation")), id)]
    units <- labels[role == "unit"]
    .inform(
        "input",
        if (length(id) > 0L) "Column {.val {labels[id]}} names the rows.",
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

# Tables that hold the same samples twice, such as counts beside their TPM.

# Flags the columns that repeat others in another unit. The unit that stays is
# the one that the user keeps, else counts, else the first.
.secondUnits <- function(sample, keep) {
    names <- colnames(sample) %||% character(ncol(sample))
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
        .summarizesOthers(sample, parts$unit == unit)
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
    first <- sample[, -columns, drop = FALSE]
    second <- sample[, columns, drop = FALSE]
    rows <- which(rowSums(sample > 0 & is.finite(sample)) == ncol(sample))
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
    stats::sd(own - interaction(second)) <
        .unitResidual * stats::sd(own)
}

# Values for a step that takes them as given, and so cannot have gaps.
.asValues <- function(x, name) {
    raw <- .unwrap(x, name)
    .checkShape(raw$values, name, minSamples = 1L)
    if (is.data.frame(x)) raw <- .setAsideColumns(raw, NULL, name, only = "id")
    values <- raw$values
    if (!.isDense(values) || !is.finite(sum(values))) {
        found <- .scanValues(values)
        .checkNoInfinity(values, found, name)
        .checkNoGaps(values, found, name)
    }
    values
}

# The same as a dense matrix of doubles.
.asMatrix <- function(x, name) {
    values <- .asValues(x, name)
    if (.isDense(values)) {
        return(values)
    }
    .checkMemory(prod(dim(values)), "A dense copy of the data")
    .readRows(values, seq_len(nrow(values)))
}
