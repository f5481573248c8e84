#' Named cell types and their shares, from the matrix alone
#'
#' Says which cells are in each sample of blood, a tumour or an organ, and how
#' many, from the commonly known markers in [cellMarkers()]. One sample is
#' enough. Every data set of one tissue and `detail` gets the same columns.
#'
#' @section Method:
#' 1. A type's level is the mean of its markers, relative to the sample's
#'    housekeeping genes, so neither depth nor globins matter. The level of
#'    genes that should be silent is taken off, and so is any bias towards long
#'    genes.
#' 2. Each sample looks like the tissue whose own cells have the brightest
#'    markers, or like a tumour if more cells divide than that tissue explains.
#'    [sampleTable()] shows this. The commonest tissue is fitted, and a warning
#'    names the samples that are clearly of another.
#' 3. A type's level, over its level in pure cells, is its share of the RNA.
#'    What the types leave is `Other`. In a tumour it is `Tumour`: all that is
#'    not immune or stromal, normal epithelium included.
#' 4. In blood and tumours, each type's RNA per cell turns that into cells.
#'    Subtypes divide their parent, so the details agree with each other.
#' 5. Each platform shifts each list of markers by some factor. So in human
#'    blood the mean composition of the lymphocytes and monocytes is drawn
#'    towards the usual one, less so the further it is from it. In an organ,
#'    types are scaled down if they add up to more than all the RNA.
#'
#' Step 5 is why a sample's shares depend a little on the other samples.
#' [predict()][predict.CamResult] keeps a fit's factors for new samples.
#'
#' @section How far to trust the shares:
#' The RNA per cell was fitted on seven cohorts of blood with cytometry, and on
#' seven of tumours with purity and leukocytes measured on DNA. In tumours only
#' those two sums could be checked. Nothing was checked against counts in organs
#' or in mice, nor was `Treg`; there the shares are nearer to shares of the RNA.
#' Printing the result names such types, and their [proportionIntervals()] are
#' wide. A few measured samples do better: see [calibrateSources()].
#'
#' * A tumour that divides little passes for its organ, and one that was
#'   dissociated can pass for blood. Say `tissue = "tumour"` if it is one.
#' * Cancer cells that carry a type's markers, as in lymphoma or sarcoma, count
#'   as that type.
#' * Give all genes. A filtered table, a small panel, centred values and a
#'   proteome lose the scale, and get a warning where that shows.
#' * In mice, use `detail` 1 or 2. Several finer lists do not carry over.
#'
#' `vignette("benchmarks", package = "conemix")` has the errors.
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
#' @param detail Integer, how finely to split the types. 1 gives the main types.
#'   2 splits T cells into `CD4 T`, `CD8 T` and `Treg`. 3 also tells naive from
#'   memory cells and splits monocytes and dendritic cells, in the tissues for
#'   which [cellMarkers()] lists them.
#' @param markers `NULL`, or your own markers, as a named list of genes or a
#'   table like that of [cellMarkers()]. A type of the catalogue gets your list
#'   in the place of its own. Any other name adds a type, whose `lineage` and
#'   `parent` a table may give. Its signal per cell is unknown, so compare its
#'   share between samples only.
#'
#' @return A [CamResult-class] whose sources are cell types. Its
#'   [mixingProportions()] are shares of the nucleated cells, and its
#'   [sourceMatrix()] holds profiles per cell.
#'
#' @source The fitted numbers are in `extdata/cell-signal.tsv`, and
#'   `scripts/fit-cell-signal.R` fits them. They rest on these public data:
#'   * Blood: Whiting et al. 2015, Newman et al. 2015 and 2019, Mao et al. 2019,
#'     Monaco et al. 2019, ImmPort's SDY67 and the CMI-PB consortium.
#'   * Tumours: the TCGA Research Network, with Taylor et al. 2018 and Thorsson
#'     et al. 2018.
#'   * Pure cells and organs: the Human Protein Atlas, BLUEPRINT, and the
#'     studies of Adams, Baron, Corces, Darmanis, De Micheli, Glastonbury, Li,
#'     Litvinukova, Tirosh, Xing and Zhang, each with their colleagues.
#' @seealso [camGuided()] for a reference or other species; [cam()] for data
#'   without known names.
#' @examplesIf requireNamespace("qusage", quietly = TRUE)
#' # Blood of volunteers who were given influenza.
#' data(fluExample, package = "qusage")
#' fit <- camTissue(eset.full, logBase = 2)
#' fit
#' head(mixingProportions(fit))
#'
#' # CD4 and CD8 cells, and a list of your own for NK cells.
#' own <- list(NK = c("KLRF1", "NCR1", "SH2D1B", "KLRC1"))
#' finer <- camTissue(eset.full, logBase = 2, detail = 2, markers = own)
#' colMeans(mixingProportions(finer))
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
