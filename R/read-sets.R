# Sets of features, one per source or cell type, in the shapes that they come.

# Markers kept per source from a table that ranks most of the features.
.bestMarkers <- 30L
# What presto, scanpy and scran report of a marker, besides its test.
.markerStatistics <- "(^|[._])(auc|scores|pct|pvals|avgexpr|average|detected)"

# Unlike profiles, a table of markers has no numbers but statistics and labels.
.isFeatureSets <- function(x) {
    if (!is.data.frame(x) && !is(x, "DataFrame")) {
        return(is.character(x) || (is.list(x) && !is.object(x)) ||
            inherits(x, c("GeneSet", "GeneSetCollection", "CharacterList")))
    }
    isSource <- .nameMatches(names(x), .sourceHeadings)
    isStatistic <- .isAnnotationName(names(x)) | .isAmbiguousName(names(x)) |
        (any(isSource) & grepl(.markerStatistics, names(x), ignore.case = TRUE))
    numbers <- Filter(is.numeric, as.list(x)[!isSource & !isStatistic])
    length(numbers) < 2L &&
        (any(isSource) || .isWhole(as.double(unlist(numbers))))
}

# A named list of feature names. The `data` tell which column of a table has
# those.
.asFeatureSets <- function(sets, name, data) {
    sets <- if (length(dim(sets)) == 2L) {
        .tableToSets(sets, name, data)
    } else {
        .asPlainList(sets)
    }
    isSet <- function(set) is.atomic(set) || is(set, "GeneSet")
    if (!is.list(sets) || length(sets) == 0L || is.null(names(sets)) ||
        !all(vapply(sets, isSet, NA))) {
        .abort("argument", "{.arg {name}} must be a named list with a vector of
            feature names for each entry, a table of features and their sources,
            a {.cls GeneSet} or a {.cls GeneSetCollection}.", "If each source
            has its own table, stack them, with a column {.val source}.")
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

# Headings of the column that names the sources, the likeliest first.
.sourceHeadings <- c(
    "source", "cell(type|name)?", "cluster(id)?", "population|ident|label",
    "group|ind|term|gsname|set", "type", "tissue"
)

# A table has a row for each marker, a column for each source, or a flag for
# each pair of the two.
.tableToSets <- function(table, name, data) {
    table <- as.data.frame(table, optional = TRUE)
    rowNames <- if (.row_names_info(table) > 0L) attr(table, "row.names")
    names(table) <- .labels(names(table), seq_along(table))
    columns <- Filter(is.atomic, as.list(table))
    source <- utils::head(unlist(lapply(.sourceHeadings, function(heading) {
        which(.nameMatches(names(columns), heading))
    })), 1L)
    if (length(source) == 0L) {
        return(.unlabelledSets(columns, rowNames, name, data))
    }
    if (is.character(rowNames) && length(.idColumns(columns[-source])) == 0L) {
        rowNames <- .unstacked(rowNames, .asIds(columns[[source]]), data)
    }
    found <- .featuresIn(c(columns[-source], list(rowNames)), name, data)
    entries <- found$entries[[which.max(found$hits)]]
    .splitBySource(entries, columns, source, name, data)
}

# The same where no heading says which column names the sources.
.unlabelledSets <- function(columns, rowNames, name, data) {
    isText <- vapply(columns, .isLabel, NA)
    if (!is.null(rowNames) && !any(isText) && all(unlist(columns) %in% 0:1)) {
        return(lapply(columns, function(flag) rowNames[flag == 1]))
    }
    found <- .featuresIn(c(columns, list(rowNames)), name, data)
    if (mean(found$hits[seq_along(columns)] > 0L) > 0.5) {
        return(lapply(found$entries[seq_along(columns)], unlist))
    }
    feature <- which.max(found$hits)
    source <- setdiff(which(!vapply(columns, .isMeasure, NA)), feature)
    if (any(isText[source])) source <- source[isText[source]]
    if (length(source) != 1L) {
        .abort(
            "argument", "It is not plain which column of {.arg {name}} names
            the sources.", "Call it {.val source}, or give a named list. A
            signature matrix goes in {.code sources = }."
        )
    }
    .splitBySource(found$entries[[feature]], columns, source, name, data)
}

.isMeasure <- function(x) is.numeric(x) && !.isWhole(x)

# The `entries` of each column, and how many of them are features: its `hits`.
.featuresIn <- function(columns, name, data) {
    columns[vapply(columns, .isMeasure, NA)] <- list(NULL)
    entries <- lapply(columns, function(column) {
        strsplit(.asUtf8(.asIds(column)), " *, *")
    })
    hits <- vapply(entries, function(own) .mostFound(unlist(own), data), 0L)
    # Numbers are features only if no text is, as any might be a row's number.
    isText <- !vapply(columns, is.numeric, NA)
    if (any(hits[isText] > 0L)) hits[!isText] <- 0L
    .checkOverlap(which(hits > 0L), name, .featureIds(data))
    list(entries = entries, hits = hits)
}

# rbind() adds a digit to a row name that an earlier table had, or puts the name
# of each table in front.
.unstacked <- function(names, labels, data) {
    if (isTRUE(all(startsWith(names, paste0(labels, "."))))) {
        return(substring(names, nchar(labels) + 2L))
    }
    stem <- sub("[0-9]$", "", names)
    first <- match(stem, names)
    again <- which(first < seq_along(names) & labels[first] != labels)
    unclear <- again[.findFeatures(names[again], data)$name]
    if (length(unclear) > 0L) {
        .inform("input", "Row names such as {names[unclear[1L]]} were read as
            they stand. If {.fn rbind} made that of {stem[unclear[1L]]}, give
            the stacked tables a column {.val gene}.")
    }
    again <- setdiff(again, unclear)
    replace(names, again, stem[again])
}

# Features that are lower in their source are no markers of it. Of a table of
# most of the features, such as a whole markerTable(), only the best are.
.splitBySource <- function(entries, columns, source, name, data) {
    labels <- columns[[source]]
    order <- if (is.factor(labels)) levels(droplevels(labels)) else labels
    labels <- factor(.asIds(labels), setdiff(.asIds(order), c(NA, "")))
    numbers <- Filter(is.numeric, columns)
    change <- numbers[.nameMatches(
        names(numbers), "(avg|summary)?log2?(fc|foldchanges?)"
    )]
    lower <- if (length(change) == 1L) which(change[[1L]] < 0)
    if (length(lower) > 0L) {
        .inform("input", "Set aside {length(lower)} row{?s} with a negative
            {names(change)}.")
        labels[lower] <- NA
    }
    merit <- c(numbers[names(numbers) %in% c("score", "scores")], change)
    if (length(merit) > 0L && .areTooMany(split(entries, labels), data)) {
        .inform("input", "{.arg {name}} lists too many features for all to be
            markers, so each source keeps its best {(.bestMarkers)} by
            {names(merit)[1L]}.")
        place <- function(own) rank(-own, ties.method = "min")
        places <- stats::ave(merit[[1L]], labels, FUN = place)
        labels[which(places > .bestMarkers)] <- NA
    }
    if (names(columns)[[source]] != "source") {
        .inform("input", "Column {.val {names(columns)[source]}} of
            {.arg {name}} names the sources.")
    }
    lapply(split(entries, labels), unlist)
}

# Most of the features, and more for each source than a panel of markers has.
.areTooMany <- function(sets, data) {
    sum(lengths(sets)) > nrow(data$values) / 2 &&
        mean(lengths(sets)) > 4 * .bestMarkers
}

# The usable rows of each source's markers, in the order of `data$usable`.
.knownMarkers <- function(markers, data) {
    sets <- .asFeatureSets(markers, "markers", data)
    listed <- unlist(sets, use.names = FALSE)
    pairs <- .findFeatures(listed, data, "markers")
    pairs <- lapply(pairs[c("name", "row")], `[`, pairs$row %in% data$usable)
    owner <- factor(rep(names(sets), lengths(sets)), names(sets))
    rows <- lapply(split(pairs$row, owner[pairs$name]), function(own) {
        data$usable[data$usable %in% own]
    })
    lost <- names(rows)[lengths(rows) == 0L]
    if (length(lost) > 0L) {
        cause <- "No marker of {(.firstFew(lost, 8L))} is among the data's
            detected features."
        rows <- rows[lengths(rows) > 0L]
        # The catalogue lists types that a sample of the tissue may well lack.
        isCatalogue <- all(c("kind", "lineage") %in% colnames(markers))
        if (!isCatalogue || length(rows) < 2L) {
            .abort("input", cause, "Use the same kind of ID in both, or leave
                that source out. The data have
                {(.firstFew(.featureIds(data)))}.")
        }
        .warn("overlap", cause, "The shares are among the other sources.")
    }
    absent <- setdiff(listed, listed[pairs$name])
    if (length(absent) > 0L) {
        .inform("overlap", "Set aside {length(absent)} of
            {length(unique(listed))} markers, as absent, excluded, all zero or
            too often missing: {(.firstFew(absent))}.")
    }
    if (.areTooMany(rows, data)) {
        .inform("overlap", "{.arg markers} lists {sum(lengths(rows))} of the
            {nrow(data$values)} features. Unless the data are a panel of
            markers, that is too many: keep each source's most specific.")
    }
    rows <- .withoutShared(rows, data)
    list(method = "known markers", names = names(rows), markers = rows)
}

# A feature of several sources lies on the edge of none.
.withoutShared <- function(rows, data) {
    listed <- unlist(rows, use.names = FALSE)
    shared <- unique(listed[duplicated(listed)])
    rows <- lapply(rows, setdiff, shared)
    shared <- .featureIds(data)[sort(shared)]
    lost <- names(rows)[lengths(rows) == 0L]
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
    rows
}
