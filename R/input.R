# Turns any supported object into the checked data that the steps share:
#   values        features x samples on the linear scale: a base matrix, a
#                 dgCMatrix or a DelayedMatrix; read it through blocks.R
#   sampleData    a data frame with one row per sample, perhaps no columns
#   image         NULL, or the `dim` of one frame and the `index` of each row
#   usable        the rows that can take part in edge detection
#   totals        each sample's sum over the usable rows
#   range         the smallest and largest value
.readMixtures <- function(x, assay = 1L) {
    sampleData <- NULL
    if (is(x, "SummarizedExperiment")) {
        sampleData <- as.data.frame(SummarizedExperiment::colData(x))
        x <- SummarizedExperiment::assay(x, assay)
    }
    values <- .asMatrix(x, "x")
    list(
        values = values,
        sampleData = sampleData %||% data.frame(row.names = seq_len(ncol(x))),
        image = NULL,
        usable = which(unname(rowSums(values != 0)) > 0),
        totals = unname(colSums(values)),
        range = range(values), wholeNumbers = all(values == round(values))
    )
}

# The arguments of cam() that describe the input and arrive through `...`.
.inputOptions <- function() {
    setdiff(names(formals(.readMixtures)), c("x", "assay"))
}

# A small, complete matrix of doubles, for the arguments of the steps.
.asMatrix <- function(x, name) {
    if (!is.matrix(x) || !is.numeric(x) || !all(is.finite(x))) {
        .abort("input", "{.arg {name}} must be a matrix of finite numbers.")
    }
    storage.mode(x) <- "double"
    x
}

# Usable rows as a dense matrix without gaps.
.readUsable <- function(data, rows) {
    unname(.readRows(data$values, rows))
}

# A name for every row, for results that list features.
.featureIds <- function(data) {
    rownames(data$values) %||% as.character(seq_len(nrow(data$values)))
}
