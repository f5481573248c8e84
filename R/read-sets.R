# Sets of features, one per source or cell type, in the shapes that they come.

.isFeatureSets <- function(x) {
    if (is.data.frame(x) || is(x, "DataFrame")) {
        return(.isMarkerTable(as.list(x)))
    }
    inherits(x, c("GeneSet", "GeneSetCollection", "CharacterList")) ||
        is.character(x) || (is.list(x) && !is.object(x))
}

# Unlike those of profiles, its numbers are statistics or the sources' labels.
.isMarkerTable <- function(columns) {
    numbers <- Filter(is.numeric, columns)
    names <- names(numbers)
    if (!any(.isSourceName(names(columns)))) {
        return(length(numbers) < 2L && .isWhole(as.double(unlist(numbers))))
    }
    isStatistic <- .isAnnotationName(names) | .isAmbiguousName(names)
    sum(!isStatistic & !.isSourceName(names)) < 2L
}

# A named list of feature names. `ids` tell which column of a table has those.
.asFeatureSets <- function(sets, name, ids = character()) {
    sets <- if (length(dim(sets)) == 2L) {
        .tableToSets(sets, name, ids)
    } else {
        .asPlainList(sets)
    }
    isSet <- function(set) is.atomic(set) || is(set, "GeneSet")
    if (!is.list(sets) || length(sets) == 0L || is.null(names(sets)) ||
        !all(vapply(sets, isSet, NA))) {
        .abort("argument", "{.arg {name}} must be a named list with a vector of
            feature names for each entry, a table of features and their sources,
            a {.cls GeneSet} or a {.cls GeneSetCollection}.")
    }
    .checkSourceNames(names(sets), paste("The names in", name))
    lapply(sets, .asIdSet)
}

.asPlainList <- function(sets) {
    if (is(sets, "GeneSetCollection")) {
        return(GSEABase::geneIds(sets))
    }
    if (is(sets, "CharacterList")) sets <- as.list(sets)
    if (is(sets, "GeneSet")) sets <- list(sets)
    if (is.list(sets) && is.null(names(sets)) &&
        all(vapply(sets, is, NA, "GeneSet"))) {
        labels <- as.character(unlist(lapply(sets, GSEABase::setName)))
        names(sets) <- .labels(labels, .numbered("set", length(sets)))
    }
    sets
}

.asIdSet <- function(set) {
    ids <- .asIds(if (is(set, "GeneSet")) GSEABase::geneIds(set) else set)
    unique(ids[!.isBlank(ids)])
}

.isSourceName <- function(names) {
    .nameMatches(
        names, "cluster(id)?|cell(type|name)?|source|type|tissue|group|label",
        "population|ident|ind|term|gsname|set"
    )
}

# A table has a row for each marker, a column for each source, or a flag for
# each pair of the two.
.tableToSets <- function(table, name, ids) {
    table <- as.data.frame(table, optional = TRUE)
    rowNames <- if (.row_names_info(table) > 0L) rownames(table)
    columns <- Filter(is.atomic, as.list(table))
    isFlag <- vapply(columns, .isFlagColumn, NA) &
        !.isSourceName(names(columns))
    if (!is.null(rowNames) && all(isFlag)) {
        return(lapply(columns, function(flag) rowNames[flag == 1]))
    }
    source <- utils::head(which(.isSourceName(names(columns))), 1L)
    candidates <- c(columns, list(rowNames))
    entries <- lapply(candidates, .splitEntries)
    hits <- replace(vapply(entries, function(entry) {
        sum(!is.na(.respell(unique(unlist(entry)), ids)))
    }, integer(1)), source, 0L)
    # Numbers are features only if no text is, as any might be a row's number.
    isText <- !vapply(candidates, is.numeric, NA)
    if (any(hits[isText] > 0L)) hits[!isText] <- 0L
    .checkOverlap(which(hits > 0L), name, ids)
    own <- hits[seq_along(columns)]
    if (length(source) == 0L && mean(own > 0L) > 0.5) {
        return(lapply(entries[seq_along(columns)], unlist))
    }
    .longTableToSets(columns, entries, which.max(hits), source, name)
}

.isFlagColumn <- function(x) (is.logical(x) || is.numeric(x)) && all(x %in% 0:1)

.splitEntries <- function(column) {
    strsplit(.asUtf8(.asIds(column)), " *, *")
}

.longTableToSets <- function(columns, entries, feature, source, name) {
    if (length(source) == 0L) {
        isMeasure <- function(x) is.numeric(x) && !.isWhole(x)
        source <- setdiff(which(!vapply(columns, isMeasure, NA)), feature)
        isText <- !vapply(columns[source], is.numeric, NA)
        if (any(isText)) source <- source[isText]
    }
    if (length(source) != 1L) {
        .abort(
            "argument", "It is not plain which column of {.arg {name}} names
            the sources.", "Call it {.val source}, or give a named list."
        )
    }
    labels <- columns[[source]]
    change <- columns[.nameMatches(
        names(columns), "(avg|summary)?log2?(fc|foldchanges?)"
    )]
    lower <- if (length(change) == 1L) which(change[[1L]] < 0)
    .inform(
        "input", "In {.arg {name}}, column {.val {names(columns)[source]}} names
        the sources.", if (length(lower) > 0L) {
            "Set aside {length(lower)} row{?s} with a negative
            {names(change)}."
        }
    )
    order <- if (is.factor(labels)) levels(droplevels(labels)) else labels
    labels <- factor(.asIds(labels), setdiff(.asIds(order), c(NA, "")))
    lapply(split(entries[[feature]], replace(labels, lower, NA)), unlist)
}

.knownMarkers <- function(markers, data) {
    ids <- .featureIds(data)
    markers <- .respellSets(.asFeatureSets(markers, "markers", ids), ids)
    ids <- ids[data$usable]
    lost <- names(markers)[!vapply(markers, function(x) any(x %in% ids), NA)]
    if (length(lost) > 0L) {
        .abort(
            "input", "No marker of {(.firstFew(lost))} is among the data's
            detected features.", "Use the same kind of ID in both. The data have
            {(.firstFew(ids))}."
        )
    }
    listed <- unique(unlist(markers, use.names = FALSE))
    absent <- setdiff(listed, ids)
    if (length(absent) > 0L) {
        .inform("overlap", "Set aside {length(absent)} of {length(listed)}
            markers, as absent, excluded, all zero or too often missing:
            {(.firstFew(absent))}.")
    }
    markers <- .withoutShared(lapply(markers, intersect, ids))
    rows <- lapply(markers, function(own) data$usable[ids %in% own])
    list(method = "known markers", names = names(markers), markers = rows)
}

# A feature of several sources lies on the edge of none.
.withoutShared <- function(markers) {
    listed <- unlist(markers, use.names = FALSE)
    shared <- unique(listed[duplicated(listed)])
    markers <- lapply(markers, setdiff, shared)
    lost <- names(markers)[lengths(markers) == 0L]
    if (length(lost) > 0L) {
        .abort(
            "input", "Every marker of {(.firstFew(lost))} is listed for several
            sources: {(.firstFew(shared))}.", "Give each source a marker of its
            own, or merge those that have none."
        )
    }
    if (length(shared) > 0L) {
        .inform("overlap", "Set aside {length(shared)} marker{?s} listed for
            several sources: {(.firstFew(shared))}.")
    }
    markers
}
