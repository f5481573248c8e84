# Takes the values and their annotation out of whatever holds them. Besides the
# fields of the data, the result has:
#   reading  the name of the `assay`, and the `logBase` that the class implies
#   origin   the `rows` of `x` that remain, and how many it had `inAll`
# An array of the shape of `frame` is one sample.
.unwrap <- function(x, name, assay = 1L, mask = NULL, frame = NULL,
    emptyOk = FALSE) {
    if (missing(x)) .abort("argument", "{.arg {name}} is missing.")
    content <- .openContainer(x, name, assay)
    values <- content$values
    if (.isImage(values, frame)) {
        raw <- .flattenFrames(values, mask, name, frame)
    } else if (!is.null(mask)) {
        .abort(
            "argument", "{.arg mask} needs an array of images, but
            {.arg {name}} is a table.", "Select its rows instead."
        )
    } else if (is.data.frame(values) || is(values, "DataFrame")) {
        raw <- .readTable(as.data.frame(values, optional = TRUE), name, emptyOk)
    } else {
        raw <- list(values = values)
    }
    values <- .nameFromTable(.asStorage(raw$values, name), content$features)
    # Names that were looked up in a table carry its keys.
    if (!is.null(c(names(rownames(values)), names(colnames(values))))) {
        dimnames(values) <- lapply(dimnames(values), unname)
    }
    list(
        values = values, image = raw$image,
        sampleData = .plainColumns(content$samples, ncol(values)),
        reading = list(assay = content$assay, logBase = content$logBase),
        origin = raw$origin %||%
            list(rows = seq_len(nrow(values)), inAll = nrow(values))
    )
}

.openContainer <- function(x, name, assay) {
    .loadClassOf(x)
    names <- .assayNames(x)
    if (is.null(names)) {
        if (!.isNumber(assay) || assay != 1) {
            .abort("argument", "{.arg assay} is {(.describe(assay))}, but
                {.arg {name}} is not a container of several assays.")
        }
        return(.openList(x))
    }
    index <- .whichAssay(assay, names)
    content <- if (is(x, "eSet")) {
        list(
            values = Biobase::assayDataElement(x, names[[index]]),
            samples = Biobase::pData(x), features = Biobase::fData(x)
        )
    } else {
        list(
            values = SummarizedExperiment::assay(x, index),
            samples = SummarizedExperiment::colData(x),
            features = SummarizedExperiment::rowData(x)
        )
    }
    c(content, if (nzchar(names[[index]])) list(assay = names[[index]]))
}

# NULL for anything but a container of several assays.
.assayNames <- function(x) {
    if (is(x, "SummarizedExperiment")) {
        SummarizedExperiment::assayNames(x) %||%
            character(length(SummarizedExperiment::assays(x)))
    } else if (is(x, "eSet")) {
        names <- Biobase::assayDataElementNames(x)
        c(intersect("exprs", names), setdiff(names, "exprs"))
    }
}

# limma's and edgeR's classes, and the lists of tximport and featureCounts().
.openList <- function(x) {
    if (inherits(x, c("EList", "EListRaw"))) {
        return(list(
            values = x[["E"]], samples = x[["targets"]],
            features = x[["genes"]], logBase = if (inherits(x, "EList")) 2
        ))
    }
    if (is.list(x) && !is.data.frame(x) && is.matrix(x[["counts"]])) {
        return(list(
            values = x[["counts"]], samples = x[["samples"]],
            features = x[["genes"]]
        ))
    }
    list(values = x)
}

.whichAssay <- function(assay, names) {
    index <- if (is.character(assay)) match(assay, names) else assay
    if (!.isNumber(index) || !index %in% seq_along(names)) {
        .abort(
            "argument", "There is no assay {(.describe(assay))}.",
            "The data have {length(names)} assay{?s}:
            {.val {(.labels(names, seq_along(names)))}}."
        )
    }
    index
}

# Nested columns cannot label a plot, and not all survive as.data.frame().
.plainColumns <- function(annotation, nRows) {
    if (length(dim(annotation)) != 2L || nrow(annotation) != nRows) {
        return(data.frame(row.names = seq_len(nRows)))
    }
    if (is.matrix(annotation)) annotation <- as.data.frame(annotation)
    columns <- lapply(as.list(annotation), .decoded)
    plain <- vapply(columns, function(x) is.atomic(x) && is.null(dim(x)), NA)
    list2DF(columns[plain], nRows)
}

# Rows that have no names, or only their numbers, take them from `features`.
.nameFromTable <- function(values, features) {
    if (length(features) == 0L || !(is.null(rownames(values)) ||
        identical(rownames(values), as.character(seq_len(nrow(values)))))) {
        return(values)
    }
    features <- .plainColumns(features, nrow(values))
    isId <- !vapply(features, is.numeric, NA) | .isIdName(names(features))
    ids <- lapply(features[isId], .asIds)
    ids <- ids[order(!grepl("symbol|gene.?name", names(ids), TRUE))]
    id <- .findIdColumn(ids)
    if (!is.null(id)) {
        .inform("input", "Column {.val {names(ids)[id]}} of the feature
            annotation names the rows.")
        rownames(values) <- ids[[id]]
    }
    values
}

# One of the three kinds of matrix that input-blocks.R reads.
.asStorage <- function(values, name) {
    if (is(values, "sparseMatrix")) {
        general <- methods::as(methods::as(values, "dMatrix"), "generalMatrix")
        return(methods::as(general, "CsparseMatrix"))
    }
    if (is(values, "DelayedMatrix") &&
        DelayedArray::type(values) %in% c("double", "integer")) {
        return(values)
    }
    .asPlainMatrix(values, name)
}

.asPlainMatrix <- function(values, name) {
    if (is(values, "Matrix") || (is.numeric(values) && !is.matrix(values))) {
        values <- as.matrix(values)
    }
    .checkNumericMatrix(values, name)
    if (is.object(values)) unclass(values) else values
}

.checkNumericMatrix <- function(values, name) {
    if (is.matrix(values) && is.character(values)) {
        .abort(
            "input", "{.arg {name}} is a matrix of text, as {.fn as.matrix}
            makes from a table with an ID column.", "Pass the table itself."
        )
    }
    if (!is.matrix(values) || !is.numeric(values)) {
        .abort(
            "input", "{.arg {name}} must hold numbers in rows and columns, but
            is {(.describe(values))}.",
            "See {.code ?`conemix-input`} for the containers that are accepted."
        )
    }
}
