#' Write a result into a SummarizedExperiment
#'
#' Keeps the estimates with the data, where subsetting carries them along and
#' other Bioconductor tools find them.
#'
#' @inheritParams mixingProportions
#' @param x The `SummarizedExperiment` that was fitted.
#' @param prefix String that starts each new name. Nothing is overwritten, so a
#'   second result needs another prefix.
#' @param nBoot Integer, passed to [markerTable()].
#'
#' @return `x`, with these additions for the default prefix:
#'   * `colData`: `cam_<source>`, the proportions.
#'   * `rowData`: `cam_<source>`, the profiles; and the columns of
#'     [markerTable()] as `cam.source`, `cam.dominance` and so on.
#'   * `metadata`: `cam`, the result itself.
#'
#' @examples
#' library(SummarizedExperiment)
#' se <- SummarizedExperiment(simulateMixtures("expression")$X)
#' se <- addCamResult(se, cam(se, k = 3))
#' colData(se)
#' rowData(se)
#' @export
addCamResult <- function(x, fit, k = nSources(fit), prefix = "cam",
    content = NULL, nBoot = 100) {
    .checkRequired()
    .checkSameData(x, .fitData(fit)$values)
    if (!is.character(prefix) || !isTRUE(nzchar(prefix, keepNA = TRUE))) {
        .abort("argument", "{.arg prefix} must be one string, not
            {(.describe(prefix))}.")
    }
    prefixed <- function(table, separator) {
        colnames(table) <- paste(prefix, colnames(table), sep = separator)
        as.list(as.data.frame(table))
    }
    shares <- prefixed(mixingProportions(fit, k, content), "_")
    features <- c(
        prefixed(sourceMatrix(fit, k), "_"),
        prefixed(markerTable(fit, k, nBoot)[-1L], ".")
    )
    taken <- c(
        intersect(names(shares), names(SummarizedExperiment::colData(x))),
        intersect(names(features), names(SummarizedExperiment::rowData(x))),
        intersect(prefix, names(S4Vectors::metadata(x)))
    )
    if (length(taken) > 0L) {
        .abort(
            "argument", "{.arg x} already has {(.firstFew(unique(taken)))}.",
            "Choose another {.arg prefix}."
        )
    }
    SummarizedExperiment::colData(x)[names(shares)] <- shares
    SummarizedExperiment::rowData(x)[names(features)] <- features
    S4Vectors::metadata(x)[[prefix]] <- fit
    x
}

.checkSameData <- function(x, values) {
    if (!is(x, "SummarizedExperiment")) {
        .abort(
            "argument", "{.arg x} must be a {.cls SummarizedExperiment}, not
            {(.describe(x))}.", "Convert an {.cls ExpressionSet} with
            {.code as(x, \"SummarizedExperiment\")}."
        )
    }
    agree <- function(a, b) {
        is.null(a) || is.null(b) || identical(unname(a), unname(b))
    }
    if (!identical(dim(x), dim(values)) ||
        !agree(rownames(x), rownames(values)) ||
        !agree(colnames(x), colnames(values))) {
        .abort("input", "{.arg x} must have the {nrow(values)} features and
            {ncol(values)} samples that were fitted, in the same order.")
    }
}
