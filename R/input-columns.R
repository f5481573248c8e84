# Numeric columns that are not samples. A name raises the question, and the
# values answer it: samples agree on which features are high.

# With `only`, columns in other roles are taken as they are.
.setAsideColumns <- function(raw, keep, name, only = NULL) {
    if (isTRUE(keep) || !.mayHoldAnnotation(raw)) {
        return(raw)
    }
    values <- raw$values
    labels <- .sampleIds(raw)
    rows <- .spreadOut(seq_len(nrow(values)), .inputConstants$nRowsRanked)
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
    aside <- if (traits$usual >= .inputConstants$informative) {
        close <- traits$agreement >= .inputConstants$closeShare * traits$usual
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
    stray <- traits$stray & !aside & traits$usual >= .inputConstants$alike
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
