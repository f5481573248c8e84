# Finding the features that users name among the rows of the data.

# Shared features are too few below this count, or below a tenth of the shorter
# list.
.fewestShared <- 20L

# Every pair of a `name` and a `row` of `data` that mean the same feature, as
# indices. The row names or the alias that finds the most names comes first,
# and is returned as `ids`; the others find what it leaves, and last of all the
# catalogue's ids. With an `argument` to speak of, what was done is said, and
# unnamed rows go by their numbers.
.findFeatures <- function(names, data, argument = NULL) {
    names <- .asIds(names)
    columns <- c(list(.featureIds(data)), data$aliases)
    isNumbered <- is.null(data$image) && .areRowNumbers(columns[[1L]])
    found <- lapply(columns, .matchNames, names = names)
    nFound <- vapply(found, function(own) length(unique(own$name)), 0L)
    if (isNumbered && (is.null(argument) || any(nFound[-1L] > 0L))) {
        found[[1L]] <- lapply(found[[1L]], `[`, 0L)
        nFound[[1L]] <- 0L
    }
    best <- which.max(nFound)
    pairs <- found[[best]]
    for (more in found[-best]) {
        # A number could be an ID of any kind.
        new <- !more$name %in% pairs$name & !.isDigits(names[more$name])
        pairs <- Map(c, pairs, lapply(more, `[`, new))
    }
    more <- .sameGenes(replace(names, pairs$name, NA), data$genes)
    if (!is.null(argument)) {
        if (all(isNumbered, best == 1L, nFound[[1L]] > 0L)) {
            .noteRowNumbers(names, data, argument)
        }
        .noteMatching(
            names, Map(c, found[[best]], more), columns[best], argument
        )
    }
    c(Map(c, pairs, more), list(ids = columns[[best]]))
}

# The pairs of a `name` and a `row` that are one of the catalogue's `genes`.
.sameGenes <- function(names, genes) {
    if (is.null(genes) || all(is.na(names))) {
        return(list(name = integer(), row = integer()))
    }
    named <- .genesNamedBy(names)
    pairs <- .equalPairs(named$symbol, genes$symbol)
    list(name = named$row[pairs$name], row = genes$row[pairs$row])
}

# The rows of each of the `sets`, a list of names.
.findSets <- function(sets, data, argument = NULL) {
    pairs <- .findFeatures(unlist(sets, use.names = FALSE), data, argument)
    owner <- factor(rep(seq_along(sets), lengths(sets)), seq_along(sets))
    rows <- lapply(split(pairs$row, owner[pairs$name]), unique)
    stats::setNames(rows, names(sets))
}

.areInOrder <- function(ids) {
    ids[1L] %in% "1" && identical(ids, as.character(seq_along(ids)))
}

# Those of the `aliases` that are not the rows' own names or numbers.
.otherIds <- function(aliases, values) {
    Filter(function(ids) {
        !identical(ids, rownames(values)) && !.areInOrder(ids)
    }, aliases)
}

.isUnnamed <- function(values) {
    is.null(rownames(values)) || .areInOrder(rownames(values))
}

.noteRowNumbers <- function(names, data, argument) {
    last <- max(as.numeric(.featureIds(data)))
    beyond <- any(as.numeric(names[.isDigits(names)]) > last)
    cure <- "If {.arg {argument}} has Entrez IDs, give the data the same names."
    if (beyond && .isUnnamed(data$values)) {
        .abort("input", "{.arg {argument}} shares no feature name with the data,
            which have only row numbers.", cure)
    }
    say <- if (beyond) .warn else .inform
    say("overlap", "The data have no feature names, or only the numbers that a
        subset leaves, so those in {.arg {argument}} were taken for row
        numbers.", cure)
}

.noteMatching <- function(names, pairs, column, argument) {
    if (isTRUE(nzchar(names(column)))) {
        .inform("overlap", "{.arg {argument}} was matched to the data's
            {.val {names(column)}}.")
    }
    given <- names[pairs$name]
    meant <- column[[1L]][pairs$row]
    changed <- which(given != meant & !duplicated(given))
    if (length(changed) > 0L) {
        .inform("overlap", "{length(changed)} name{?s} {?was/were} matched in
            another spelling, such as {given[changed[1L]]} to
            {meant[changed[1L]]}.")
    }
}

# Pairs the rows of `data` with those of a second table, `other`, which is
# anything with `values` and perhaps `aliases`. Row `other[i]` of the returned
# `values` stands for row `own[i]` of the data, and should count by `weight[i]`.
# Without names, the rows must be the same features in the same order.
.pairFeatures <- function(data, other, argument) {
    rows <- seq_len(nrow(data$values))
    isUnnamed <- is.null(other$image) && .isUnnamed(other$values)
    if ((isUnnamed && nrow(other$values) == length(rows)) ||
        identical(.featureIds(other), .featureIds(data))) {
        return(list(
            own = rows, other = rows, weight = rep(1, length(rows)),
            values = other$values
        ))
    }
    names <- .bestIds(other, data)
    pairs <- .findFeatures(names, data, argument)
    if (length(pairs$row) == 0L &&
        .namesFeatures(colnames(other$values), data)) {
        .abort("input", "{.arg {argument}} looks transposed, with the features
            in its columns. Pass {.code t({argument})}.")
    }
    .checkOverlap(pairs$row, argument, .featureIds(data), .featureIds(other))
    # A feature that has its exact name there needs no other.
    exact <- (names[pairs$name] == pairs$ids[pairs$row]) %in% TRUE
    kept <- which(exact | !pairs$row %in% pairs$row[exact])
    paired <- .combineRepeats(pairs$row[kept], pairs$name[kept], data, other)
    .noteOverlap(paired, data, other, argument)
    paired
}

# The names of `other`, or the alias of them, that the data share most of.
.bestIds <- function(other, data) {
    columns <- c(list(.featureIds(other)), other$aliases)
    # Row numbers go only with row numbers, or with the pixels of a whole frame.
    if (is.null(other$image) && .isUnnamed(other$values)) {
        isFrame <- identical(nrow(other$values) + 0, prod(data$image$dim))
        isSubset <- !is.null(rownames(other$values)) &&
            .areRowNumbers(.featureIds(data))
        if (!isFrame && !isSubset) columns[[1L]][] <- NA
    }
    count <- function(ids) length(unique(.findFeatures(ids, data)$row))
    best <- if (length(columns) > 1L) which.max(vapply(columns, count, 0L))
    columns[[best %||% 1L]]
}

# Rows that share a name are averaged, each weighted by its mean level, so that
# a probe that shows nothing does not dim the gene. The data stay as they are:
# each of their rows gets the other table's average, scaled to its own level.
.combineRepeats <- function(own, theirs, data, other) {
    gene <- own[match(theirs, theirs)]
    mine <- which(!duplicated(own))
    mine <- mine[order(own[mine])]
    paired <- list(
        own = own[mine], other = theirs[mine], weight = rep(1, length(mine)),
        values = other$values
    )
    repeated <- gene[mine] %in% gene[duplicated(gene)]
    if (!any(repeated)) {
        return(paired)
    }
    group <- factor(gene[mine][repeated])
    used <- !duplicated(theirs) & gene %in% levels(group)
    x <- .readRows(other$values, theirs[used])
    theirGroup <- factor(gene[used], levels(group))
    weight <- .shareOfLevel(x, theirGroup) * !theirs[used] %in% other$excluded
    average <- rowsum(weight * x, theirGroup, na.rm = TRUE) /
        rowsum(weight * !is.na(x), theirGroup)
    rows <- paired$own[repeated]
    share <- .shareOfLevel(
        if (.isLink(data$values)) cbind(rows > 0) else
            .readRows(data$values, rows), group
    )
    scaled <- average[as.integer(group), , drop = FALSE] * share /
        stats::ave(share^2, group, FUN = sum)
    rownames(scaled) <- rownames(other$values)[paired$other[repeated]]
    paired$weight[repeated] <- share
    paired$other[repeated] <- nrow(other$values) + seq_along(rows)
    if (is(other$values, "DelayedArray")) {
        scaled <- DelayedArray::DelayedArray(scaled)
        paired$values <- BiocGenerics::rbind(other$values, scaled)
    } else {
        paired$values <- rbind(other$values, scaled)
    }
    c(paired, list(nCombined = nlevels(group)))
}

.shareOfLevel <- function(x, group) {
    level <- pmax(rowMeans(abs(x), na.rm = TRUE), .Machine$double.xmin,
        na.rm = TRUE
    )
    unname(level / stats::ave(level, group, FUN = sum))
}

.noteOverlap <- function(paired, data, other, argument) {
    nShared <- length(paired$own)
    nRows <- nrow(data$values)
    .inform(
        "overlap", "{nShared} of {nRows} features
        ({round(100 * nShared / nRows)}%) were found in {.arg {argument}}.",
        if (!is.null(paired$nCombined)) {
            "The rows of {paired$nCombined} name{?s} used more than once were
            averaged, each weighted by its level."
        }
    )
    if (nShared < min(.fewestShared, nRows / 2) ||
        nShared < min(nRows, nrow(other$values)) / 10) {
        .warn(
            "overlap", "{.arg {argument}} shares only {nShared} feature{?s} with
            the data, too few to rely on.", "Check that both use the same kind
            of ID. The data have {(.firstFew(.featureIds(data)))}, and it has
            {(.firstFew(.featureIds(other)))}."
        )
    }
}

.checkOverlap <- function(shared, argument, ids, otherIds = NULL) {
    if (length(shared) == 0L) {
        .abort(
            "input", "{.arg {argument}} shares no feature name with the data.",
            "Use the same kind of ID in both. The data have
            {if (.areRowNumbers(ids)) 'row numbers' else .firstFew(ids)}.",
            if (length(otherIds) > 0L) "It has {(.firstFew(otherIds))}."
        )
    }
}

# The most of `names` that any one kind of the data's IDs has.
.mostFound <- function(names, data) {
    names <- as.character(names)
    found <- lapply(
        c(list(.featureIds(data)), data$aliases), .matchNames, names = names
    )
    found <- c(found, list(.sameGenes(names, data$genes)))
    max(vapply(found, function(pairs) length(unique(pairs$name)), 0L))
}

# Whether enough of `names` are features for that to be no accident.
.namesFeatures <- function(names, data) {
    length(names) > 0L &&
        .mostFound(names, data) >= min(length(names) / 2, .fewestShared)
}
