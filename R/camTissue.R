#' Named cell types and their shares, from the matrix alone
#'
#' @export
camTissue <- function(x, tissue = NULL, ..., assay = 1, batch = NULL,
    nThreads = 1) {
    .checkRequired()
    .checkDots(list(...), .inputOptions, camTissue)
    if (!is.null(tissue) && !identical(tissue, "other")) {
        tissue <- .checkTissue(tissue)
    }
    compute <- .checkCompute(nThreads)
    data <- .readMixtures(x, assay, ..., minSamples = 1L, emptyOk = TRUE)
    data <- .removeBatch(data, batch, NULL)
    survey <- .surveyTissue(data, tissue, compute$nThreads)
    control <- .resolveControl(camControl(), "known tissue", data)
    control$tissue <- survey$tissue
    model <- .tissueModel(data, survey, control)
    .newCamResult(data, list(model), control, compute = compute)
}
