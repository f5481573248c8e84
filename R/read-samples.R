# Matching what a user gives per sample to the samples of the data: by name
# where there are names, by position where there are none, and an error where
# the two could differ.

# The headings of columns that say that they hold the samples' names.
.sampleHeading <- "^((sample|mixture)s?[._ ]?(id|name)?|id|name)s?$"

# A value for each sample, from a vector or the name of an annotation column.
.perSample <- function(value, data, name, unit = "sample") {
    annotation <- data$sampleData
    if (is.character(value) && isTRUE(value %in% names(annotation))) {
        return(annotation[[value]])
    }
    if (is(value, "Rle")) value <- S4Vectors::decode(value)
    if (is.matrix(value)) value <- drop(value)
    nSamples <- ncol(data$values)
    placed <- any(!is.null(names(value)), length(value) == nSamples)
    if (!all(is.atomic(value), !is.matrix(value), placed)) {
        .abort(
            "argument", "{.arg {name}} must name a column of the {unit}
            annotation or have {nSamples} values, not {(.describe(value))}.",
            if (length(annotation) > 0L) {
                "The columns are {(.firstFew(names(annotation), 8L))}."
            }
        )
    }
    unname(value[.matchSamples(value, data, name)])
}

# A matrix or data frame with a row for each sample.
.perSampleTable <- function(table, data, name) {
    table[.matchSamples(table, data, name), , drop = FALSE]
}

# A data frame of any kind as a plain one, and NULL for anything else.
.asFrame <- function(x) {
    if (is.data.frame(x) || is(x, "DataFrame")) {
        as.data.frame(x, optional = TRUE)
    }
}

# For each sample, its place in `x`: a vector, matrix or data frame. If it was
# found by name, the attribute "key" says where. With `some`, samples may be
# absent and get NA. Errors are of the given `kind`.
.matchSamples <- function(x, data, name, some = FALSE,
    kind = c("argument", "input")) {
    refuse <- function(...) .abort(kind, ..., .envir = parent.frame())
    nSamples <- ncol(data$values)
    inOrder <- as.character(seq_len(nSamples))
    ids <- colnames(data$values) %||% if (some) inOrder
    keys <- .sampleKeys(x, ids)
    role <- vapply(keys, `[[`, "", "role")
    # Row numbers that a subset left behind mean the same either way.
    if (some && identical(ids, inOrder)) role[role == "count"] <- "numbers"
    sure <- keys[role == if ("names" %in% role) "names" else "numbers"]
    if (length(sure) > 0L) {
        return(.rowsByName(sure, ids, name, some, refuse))
    }
    if ("count" %in% role) {
        return(.rowsByCount(keys[role == "count"], ids, name, refuse))
    }
    for (key in utils::head(keys[role == "foreign"], 1L)) {
        mismatch <- "The {key$where} of {.arg {name}}
            ({(.firstFew(key$labels))}) and the names of the samples
            ({(.firstFew(ids))}) have none in common."
        if (any(some, NROW(x) != nSamples, key$where == "row names")) {
            refuse(mismatch, "Give both the same names.")
        }
        .warn(kind, mismatch, "They were matched by position.")
    }
    .rowsByPosition(x, nSamples, name, refuse)
}

# Whatever in `x` could name the samples: its own names, and each column.
.sampleKeys <- function(x, ids) {
    if (is.null(ids)) {
        return(list())
    }
    if (!is.data.frame(x)) {
        own <- if (is.matrix(x)) rownames(x) else names(x)
        where <- if (is.matrix(x)) "row names" else "names"
        return(if (!is.null(own)) list(.sampleKey(own, ids, where)))
    }
    columns <- Filter(function(v) is.atomic(v) && is.null(dim(v)), as.list(x))
    where <- sprintf("column %s", names(columns))
    keys <- Map(.sampleKey, columns, list(ids), where, names(columns))
    own <- if (.row_names_info(x) > 0L) attr(x, "row.names")
    c(if (!is.null(own)) list(.sampleKey(own, ids, "row names")), keys)
}

# The `labels` in the samples' spelling, and their `role`:
#   names    they name samples
#   numbers  they do too, but as plain numbers they yield to any names
#   count    they name the samples, or only count the rows
#   foreign  they should name samples, but name others
#   none     they are something else
.sampleKey <- function(values, ids, where, column = NULL) {
    labels <- .spelledAs(values, ids)
    found <- sum(unique(ids) %in% labels) / min(length(ids), length(labels))
    distinct <- !anyDuplicated(labels)
    numbers <- suppressWarnings(as.numeric(as.character(values)))
    declared <- if (is.null(column)) {
        is.character(values)
    } else if (identical(numbers, as.numeric(seq_along(ids)))) {
        # A plain `id` that runs 1, 2, 3 may well count the rows.
        grepl(.sampleHeading, column, TRUE) && !grepl("^ids?$", column, TRUE)
    } else {
        grepl(.sampleHeading, column, TRUE)
    }
    asText <- declared | anyNA(numbers)
    counts <- all(numbers %in% 0:max(length(ids), length(labels)))
    # A few measurements or groups can equal a sample's name by chance.
    chance <- ifelse(distinct | is.null(column), 0, 1 / 2)
    holds <- c(
        names = asText & found > chance, foreign = declared & distinct,
        count = !asText & counts & distinct & found == 1,
        numbers = !asText & !counts & (found == 1 | distinct & found > 1 / 2),
        none = TRUE
    )
    role <- names(which(holds))[[1L]]
    list(labels = labels, role = role, where = where, column = column)
}

# The keys that name the most samples must agree.
.rowsByName <- function(keys, ids, name, some, refuse) {
    rows <- lapply(keys, function(key) match(ids, key$labels))
    nFound <- vapply(rows, function(at) sum(!is.na(at)), integer(1))
    best <- which(nFound == max(nFound))
    key <- keys[[best[[1L]]]]
    rival <- best[!vapply(rows[best], identical, NA, rows[[best[[1L]]]])]
    if (length(rival) > 0L) {
        refuse(
            "The {key$where} and the {keys[[rival[[1L]]]]$where} of
            {.arg {name}} name the samples in different orders.",
            "Remove the one that is wrong."
        )
    }
    labels <- key$labels
    if (identical(labels, ids)) {
        return(structure(seq_along(ids), key = key))
    }
    if (!some && !all(ids %in% labels)) {
        refuse(
            "{.arg {name}} has no row for sample
            {(.firstFew(setdiff(ids, labels)))}.",
            "It needs one for each of the {length(ids)} samples, and its rows
            are named {(.firstFew(labels))}."
        )
    }
    repeated <- c(labels[duplicated(labels)], ids[duplicated(ids)])
    repeated <- intersect(repeated, intersect(ids, labels))
    if (length(repeated) > 0L) {
        refuse("{.arg {name}} cannot be matched to the samples, as
            {(.firstFew(repeated))} names more than one.")
    }
    structure(match(ids, labels), key = key)
}

# Numbers that may be names or a count will do if both readings agree.
.rowsByCount <- function(keys, ids, name, refuse) {
    for (key in Filter(function(key) !identical(key$labels, ids), keys)) {
        refuse(
            "The samples are named by numbers, and the {key$where} of
            {.arg {name}} could be their names or only a count.",
            "Put the samples' names in a column called {.var sample}."
        )
    }
    seq_along(ids)
}

.rowsByPosition <- function(x, nSamples, name, refuse) {
    if (NROW(x) != nSamples) {
        refuse(
            "{.arg {name}} has {NROW(x)} row{?s}, and no names to match by, but
            needs one for each of the {nSamples} samples.",
            "Give the samples' names as its names or row names."
        )
    }
    numbers <- if (is.data.frame(x)) attr(x, "row.names")
    if (is.numeric(numbers) && is.unsorted(numbers)) {
        refuse(
            "The rows of {.arg {name}} have been put in another order, and there
            are no names to match them to the samples by.",
            "Name the rows, or if they are in the order of the samples, set
            {.code rownames({name}) <- NULL}."
        )
    }
    seq_len(nSamples)
}

# As text, with each value that stands for one of `ids` spelled like it. A
# number stands for "007" and for "X7", as read.csv() makes one of the other.
.spelledAs <- function(values, ids) {
    labels <- as.character(values)
    found <- ids[if (is.numeric(values)) {
        numbers <- suppressWarnings(as.numeric(sub("^X", "", ids)))
        match(values, numbers, incomparables = NA)
    } else {
        .matchSpelling(labels, ids)
    }]
    # A name that is there as it stands needs no second spelling.
    respelled <- !is.na(found) & !found %in% labels
    replace(labels, respelled, found[respelled])
}

# A factor with a value per cell. Blanks count as missing.
.cellVariable <- function(value, name, cells) {
    shape <- dim(cells$values)
    if (length(value) == shape[[1L]] && !length(value) %in% c(1L, shape[-1L])) {
        .abort("argument", "{.arg {name}} has a value for each row, but cells go
            in columns. Is {.arg cells} transposed?")
    }
    factor(.perSample(value, cells, name, "cell"), exclude = c(NA, ""))
}

.checkBatch <- function(batch, data) {
    if (is.null(batch)) {
        return(NULL)
    }
    labels <- .perSample(batch, data, "batch")
    if (anyNA(labels)) {
        .abort("argument", "{.arg batch} is missing for sample
            {(.firstFew(.sampleIds(data)[is.na(labels)]))}.")
    }
    labels <- factor(labels)
    alone <- levels(labels)[table(labels[!data$empty]) < 2L]
    if (length(alone) > 0L && nlevels(labels) > 1L) {
        .abort(
            "argument", "In a batch of one sample, batch and composition cannot
            be told apart: {(.firstFew(alone))}.",
            "Join it to another batch, or leave the sample out."
        )
    }
    if (data$range[[1L]] < 0 || !all(data$totals > 0 | data$empty)) {
        .abort("argument", "{.arg batch} needs data without negative values,
            as a batch acts by factors.")
    }
    labels
}
