# Takes the values and the sample annotation out of whatever holds them.
.unwrap <- function(x, name, assay = 1L, mask = NULL) {
    content <- .openContainer(x, name, assay)
    values <- content$values
    image <- NULL
    if (length(dim(values)) > 2L) {
        frames <- .flattenFrames(values, mask, name)
        values <- frames$values
        image <- frames$image
    } else if (!is.null(mask)) {
        .abort(
            "argument", "{.arg mask} needs an array of images, but
            {.arg {name}} is a table.", "Select its rows instead."
        )
    }
    values <- .asStorage(values, name)
    list(
        values = values, image = image,
        sampleData = content$sampleData %||%
            data.frame(row.names = seq_len(ncol(values)))
    )
}

.openContainer <- function(x, name, assay) {
    if (is(x, "SummarizedExperiment")) {
        names <- SummarizedExperiment::assayNames(x) %||%
            character(length(SummarizedExperiment::assays(x)))
        return(list(
            values = SummarizedExperiment::assay(x, .whichAssay(assay, names)),
            sampleData = .plainColumns(SummarizedExperiment::colData(x))
        ))
    }
    if (is(x, "eSet")) {
        names <- Biobase::assayDataElementNames(x)
        names <- c(intersect("exprs", names), setdiff(names, "exprs"))
        chosen <- names[[.whichAssay(assay, names)]]
        return(list(
            values = Biobase::assayDataElement(x, chosen),
            sampleData = .plainColumns(Biobase::pData(x))
        ))
    }
    if (!.isNumber(assay) || assay != 1) {
        .abort("argument", "{.arg assay} is {(.describe(assay))}, but
            {.arg {name}} is not a container of several assays.")
    }
    if (inherits(x, c("EList", "EListRaw"))) {
        return(list(values = x[["E"]], sampleData = x[["targets"]]))
    }
    if (inherits(x, "DGEList")) {
        return(list(values = x[["counts"]], sampleData = x[["samples"]]))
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
.plainColumns <- function(annotation) {
    columns <- Filter(
        function(column) is.atomic(column) && is.null(dim(column)),
        as.list(annotation)
    )
    list2DF(columns, nrow(annotation))
}

# One of the three kinds of matrix that blocks.R reads.
.asStorage <- function(values, name) {
    if (is.data.frame(values) || is(values, "DataFrame")) {
        return(.tableToMatrix(as.data.frame(values, optional = TRUE), name))
    }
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
