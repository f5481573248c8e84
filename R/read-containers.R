# Taking the values and their annotation out of whatever holds them.

# Besides `values`, `aliases`, `image` and `sampleData`, the result has:
#   reading  what the container says: the name of the `assay`, the `logBase`
#            or `valueType` that its class implies, and an array's `annotation`
#   origin   the `rows` of `x` that remain, and how many it had `inAll`
# An array of the shape of `frame` is one sample.
.unwrap <- function(x, name, assay = 1L, mask = NULL, frame = NULL,
    emptyOk = FALSE) {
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
    values <- .asStorage(raw$values, name)
    # Names that were looked up in a table carry its keys.
    if (!is.null(c(names(rownames(values)), names(colnames(values))))) {
        dimnames(values) <- lapply(dimnames(values), unname)
    }
    features <- .plainColumns(content$features, nrow(values))
    .nameRowsByAlias(list(
        values = values, image = raw$image,
        aliases = c(raw$aliases, .idColumns(features)),
        sampleData = .plainColumns(content$samples, ncol(values)),
        reading = content$reading,
        origin = raw$origin %||%
            list(rows = seq_len(nrow(values)), inAll = nrow(values))
    ))
}

# The `values`, the tables of the `samples` and `features`, and the `reading`.
.openContainer <- function(x, name, assay) {
    .loadClassOf(x)
    names <- .assayNames(x)
    index <- if (is.character(assay)) match(assay, names) else assay
    if (!.isNumber(index) || !index %in% c(1L, seq_along(names))) {
        .abort("argument", "There is no assay {(.describe(assay))}.",
            if (is.null(names)) {
                "{.arg {name}} is not a container of several assays."
            } else {
                "The data have {length(names)} assay{?s}:
                {.val {(.labels(names, seq_along(names)))}}."
            }
        )
    }
    if (is.null(names)) {
        return(list(values = x))
    }
    # A named assay is read as it is.
    if (is.numeric(assay) && .hasChannels(names, index, name)) {
        return(.openMethylSet(x, name))
    }
    .openAssay(x, names[[index]], index)
}

# Whether the assay at `index` is the first of a MethylSet's pair.
.hasChannels <- function(names, index, name) {
    if (identical(names, c("Green", "Red"))) {
        .abort("input", "{.arg {name}} holds the raw channels of a methylation
            array.", "Preprocess it, as with {.fn minfi::preprocessNoob}.")
    }
    index == 1L && setequal(names[1:2], c("Meth", "Unmeth"))
}

.openAssay <- function(x, assay, index = assay) {
    content <- if (is(x, "Seurat")) {
        .openSeurat(x, assay)
    } else if (is(x, "eSet")) {
        platform <- BiocGenerics::annotation(x)
        list(
            values = Biobase::assayDataElement(x, assay),
            samples = Biobase::pData(x), features = Biobase::fData(x),
            reading = if (isTRUE(nzchar(platform))) list(annotation = platform)
        )
    } else if (is(x, "SummarizedExperiment")) {
        list(
            values = SummarizedExperiment::assay(x, index),
            samples = SummarizedExperiment::colData(x),
            features = SummarizedExperiment::rowData(x)
        )
    } else {
        list(
            values = x[[assay]], samples = x[["samples"]] %||% x[["targets"]],
            features = x[["genes"]] %||% x[["annotation"]],
            reading = if (inherits(x, "EList")) list(logBase = 2)
        )
    }
    if (inherits(x, "DESeqTransform")) assay <- "vst"
    if (nzchar(assay)) content$reading$assay <- assay
    content
}

# Intensities do not add up over cell types as beta values do. A site without
# signal in either channel is a gap.
.openMethylSet <- function(x, name) {
    .inform("scale", "{.arg {name}} holds methylated and unmethylated
        intensities, which were read as beta values: Meth / (Meth + Unmeth).")
    content <- .openAssay(x, "Meth")
    content$values <- content$values /
        (content$values + .openAssay(x, "Unmeth")$values)
    content$reading <- list(valueType = "beta")
    content
}

# The assays that can be read, the usual one first; NULL if `x` has no assays.
.assayNames <- function(x) {
    if (is(x, "SummarizedExperiment")) {
        SummarizedExperiment::assayNames(x) %||%
            character(length(SummarizedExperiment::assays(x)))
    } else if (is(x, "eSet")) {
        names <- Biobase::assayDataElementNames(x)
        c(intersect("exprs", names), setdiff(names, "exprs"))
    } else if (is(x, "Seurat")) {
        # The default assay may have no counts, as after integration.
        names <- union(SeuratObject::DefaultAssay(x), SeuratObject::Assays(x))
        layers <- vapply(names, function(name) .seuratLayer(x[[name]]), "")
        names[order(layers != "counts")]
    } else if (is.list(x) && !is.data.frame(x)) {
        # limma's and edgeR's classes, and the lists of read counters.
        names <- intersect(c("E", "counts", "abundance"), names(x))
        if (length(names) > 0L && !is.null(dim(x[[names[[1L]]]]))) names
    }
}

# The counts of an assay, or for want of them its data. Version 5 may have split
# them into layers such as "counts.batch1".
.seuratLayer <- function(assay) {
    hasCounts <- if (is(assay, "StdAssay")) {
        any(startsWith(.fromSeurat5("Layers")(assay), "counts"))
    } else {
        length(methods::slot(assay, "counts")) > 0L
    }
    if (hasCounts) "counts" else "data"
}

.openSeurat <- function(x, name) {
    assay <- x[[name]]
    layer <- .seuratLayer(assay)
    if (!is(assay, "StdAssay")) {
        values <- methods::slot(assay, layer)
    } else {
        if (!identical(.fromSeurat5("Layers")(assay, layer), layer)) {
            assay <- .fromSeurat5("JoinLayers")(assay, layer, new = layer)
        }
        values <- .fromSeurat5("LayerData")(assay, layer)
    }
    samples <- x[[]]
    samples$ident <- samples[["ident"]] %||% SeuratObject::Idents(x)
    rows <- match(rownames(values), rownames(assay))
    list(
        values = values, samples = samples[colnames(values), , drop = FALSE],
        features = assay[[]][rows, , drop = FALSE]
    )
}

# Version 4 of SeuratObject lacks these functions, and the classes they need.
.fromSeurat5 <- function(name) getExportedValue("SeuratObject", name)

# Nested columns cannot label a plot, and not all survive as.data.frame().
.plainColumns <- function(annotation, nRows) {
    if (length(dim(annotation)) != 2L || nrow(annotation) != nRows) {
        return(list2DF(nrow = nRows))
    }
    if (is.matrix(annotation)) annotation <- as.data.frame(annotation)
    columns <- lapply(as.list(annotation), .decoded)
    plain <- vapply(columns, function(x) is.atomic(x) && is.null(dim(x)), NA)
    list2DF(columns[plain], nRows)
}

# Rows that have no names, or only their numbers, take those of an alias.
.nameRowsByAlias <- function(raw) {
    aliases <- .otherIds(raw$aliases, raw$values)
    if (length(aliases) > 0L && .isUnnamed(raw$values)) {
        isSymbol <- grepl("symbol|gene.?name", names(aliases), TRUE)
        best <- order(!vapply(aliases, .isMostlyDistinct, NA), !isSymbol)[[1L]]
        .noteColumns(names(aliases)[best], NULL)
        rownames(raw$values) <- aliases[[best]]
    }
    raw$aliases <- .otherIds(aliases, raw$values)
    raw
}

# One of the three kinds of matrix that utils-blocks.R reads.
.asStorage <- function(values, name) {
    if (is(values, "sparseMatrix")) {
        general <- methods::as(methods::as(values, "dMatrix"), "generalMatrix")
        return(methods::as(general, "CsparseMatrix"))
    }
    if (is(values, "DelayedMatrix") &&
        DelayedArray::type(values) %in% c("double", "integer")) {
        return(values)
    }
    if (is(values, "Matrix") || is.numeric(values)) values <- as.matrix(values)
    if (!is.matrix(values) || !is.numeric(values)) {
        .abort(
            "input", "{.arg {name}} must hold numbers in rows and columns, but
            is {(.describe(values))}.", if (is.matrix(values)) {
                "If {.fn as.matrix} made a matrix of text, pass the table."
            } else {
                "{.code ?`conemix-input`} lists the accepted containers."
            }
        )
    }
    unclass(values)
}
