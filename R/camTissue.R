#' Named cell types and their shares, from the matrix alone
#'
#' Says which cells are in each sample of blood, a tumour or an organ, and how
#' many. It starts from the commonly known markers in [cellMarkers()], and lets
#' the samples correct them. One sample is enough, but then nothing can.
#'
#' @section Method:
#' 1. Levels are taken relative to 50 housekeeping genes, so neither depth nor
#'    globins matter. The level of genes that should be silent is taken off.
#' 2. The tissue is the one whose own cells have the brightest markers. Solid
#'    tissue is taken for a tumour if many cells divide. A tumour that divides
#'    little can pass for an organ, so say `tissue = "tumour"` if it is one.
#' 3. A type is present if its markers are bright, or faint but in agreement
#'    across eight or more samples. Markers that stray are then dropped, and up
#'    to 40 features on the same edge of the cone are added.
#' 4. A type's level becomes a number of cells by its signal per cell. In blood,
#'    the mean composition is then drawn towards the usual one, less so the
#'    further it is from it. In an organ, the types are scaled to add up.
#' 5. A tumour's remaining cells are `Tumour`. Elsewhere there is a source
#'    `Other` if the types account for under half of the RNA.
#'
#' @section How far to trust the shares:
#' The signal per cell was fitted for the five main types of blood, on four
#' cohorts with cytometry, and for the infiltrate of tumours, on three cohorts
#' with purity and leukocytes measured on DNA. In tumours only those two sums
#' could be checked, and a plentiful type is taken to be activated, so that its
#' share grows more slowly than its markers. No number is known for other types,
#' or in organs. Printing the result names such types, and their
#' [proportionIntervals()] are wide. A few measured samples do better than any
#' of this: see [calibrateSources()].
#'
#' Cancer cells that carry a type's markers, as in lymphoma or sarcoma, count as
#' that type. `vignette("benchmarks", package = "conemix")` has the errors.
#'
#' @section Other bundles:
#' Features that move together but follow none of the cell types may be a
#' programme such as the interferon response, platelets, or a type that the
#' catalogue lacks. Those that recur among the 1,000 most variable are in a
#' second, larger model, where they take no share. Printing the result gives its
#' `k`, for [sourceTable()], [plotSources()] or [testAbundance()]. [cam()]
#' searches further.
#'
#' @inheritParams cam
#' @param x Human or mouse expression, genes in rows and samples in columns, in
#'   any of the containers in [conemix-input]. The rows or their annotation must
#'   hold symbols, Ensembl or Entrez ids. Of several rows for one gene, the
#'   brightest is used.
#' @param tissue String: `"blood"` (PBMC too), `"tumour"`, an organ in
#'   [cellMarkers()], or `"other"` for the immune and stromal cells of any solid
#'   tissue. `NULL` lets the data choose. An organ whose cells are not found is
#'   an error.
#'
#' @return A [CamResult-class] whose sources are cell types. Its
#'   [mixingProportions()] are shares of the nucleated cells, and its
#'   [sourceMatrix()] holds profiles per cell.
#'
#' @source The fitted numbers rest on data of Linsley et al. 2014, Lee et al.
#'   2020, Whiting et al. 2015, Mao et al. 2019, Newman et al. 2019, Monaco et
#'   al. 2019 and the TCGA Research Network (with Taylor et al. 2018 and
#'   Thorsson et al. 2018). They are in `extdata/cell-signal.tsv`, and
#'   `scripts/fit-cell-signal.R` fits them.
#' @seealso [camGuided()] for markers of your own; [cam()] for data without
#'   known names.
#' @examplesIf requireNamespace("qusage", quietly = TRUE)
#' # Blood of volunteers who were given influenza.
#' data(fluExample, package = "qusage")
#' fit <- camTissue(eset.full, logBase = 2)
#' fit
#' head(mixingProportions(fit))
#' @export
camTissue <- function(x, tissue = NULL, ..., assay = 1, batch = NULL,
    nThreads = 1, detail = 1, markers = NULL) {
    .checkRequired()
    .checkDots(list(...), .inputOptions, camTissue)
    if (!is.null(tissue)) tissue <- .checkTissue(tissue)
    detail <- .checkCount(detail, "detail", max = 3L)
    compute <- .checkCompute(nThreads)
    data <- .readMixtures(x, assay, ..., minSamples = 1L, emptyOk = TRUE)
    data <- .removeBatch(data, batch, NULL)
    survey <- .surveyTissue(data)
    control <- .resolveControl(camControl(), "known tissue", data)
    control$tissue <- .chooseTissue(tissue, survey$scores, data)
    types <- .typesOf(control$tissue$name)
    if (!is.null(markers)) types <- .withOwnMarkers(types, markers, data)
    cells <- .tissueModel(data, survey, types, detail, control)
    models <- .withOtherBundles(cells, data, control, compute)
    .newCamResult(data, models, control, compute = compute)
}
