# Sets of features, one per source or cell type, in the shapes that they come.

.isFeatureSets <- function(x) {
    if (is.data.frame(x) || is(x, "DataFrame")) {
        return(.isMarkerTable(as.list(x)))
    }
    is(x, "GeneSet") || is(x, "GeneSetCollection") || is(x, "CharacterList") ||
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
    if (is(sets, "GeneSet")) sets <- list(sets)
    if (is(sets, "GeneSetCollection")) sets <- GSEABase::geneIds(sets)
    if (is(sets, "CharacterList")) sets <- as.list(sets)
    if (length(dim(sets)) == 2L) sets <- .tableToSets(sets, name, ids)
    if (is.list(sets) && is.null(names(sets)) &&
        all(vapply(sets, is, NA, "GeneSet"))) {
        labels <- vapply(sets, function(x) as.character(GSEABase::setName(x)), "")
        names(sets) <- .labels(labels, paste0("set", seq_along(sets)))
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
    isFlag <- vapply(columns, function(column) {
        !is.factor(column) && !is.character(column) && all(column %in% 0:1)
    }, NA)
    if (all(isFlag) && !is.null(rowNames) && length(columns) > 1L) {
        return(lapply(columns, function(flag) rowNames[flag == 1]))
    }
    source <- utils::head(which(.isSourceName(names(columns))), 1L)
    entries <- lapply(c(columns, list(rowNames)), .splitEntries)
    hits <- vapply(seq_along(entries), function(j) {
        named <- unique(unlist(entries[[j]]))
        if (j %in% source) 0L else sum(!is.na(.respell(named, ids)))
    }, integer(1))
    # Numbers are features only if no text is, as any might be a row's number.
    isText <- !vapply(c(columns, list(rowNames)), is.numeric, NA)
    if (any(hits[isText] > 0L)) hits[!isText] <- 0L
    own <- hits[seq_along(columns)]
    if (length(source) == 0L && mean(own > 0L) > 0.5 && length(own) > 1L) {
        return(lapply(entries[seq_along(columns)], unlist))
    }
    .checkOverlap(which(hits > 0L), name, ids)
    .longTableToSets(columns, entries, which.max(hits), source, name)
}

.splitEntries <- function(column) {
    strsplit(.asUtf8(.asIds(column)), " *, *")
}

.longTableToSets <- function(columns, entries, feature, source, name) {
    if (length(source) == 0L) {
        isLabel <- vapply(columns, function(x) !is.numeric(x) || .isWhole(x), NA)
        source <- setdiff(which(isLabel), feature)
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
