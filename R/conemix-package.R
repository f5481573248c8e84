#' @section Where to start:
#' * Fit: [camTissue()] for named cell types and their shares, [cam()] for any
#'   mixtures, or [camGuided()] with markers or a reference. [conemix-input]
#'   lists the data that they accept.
#' * Read: [plot()][plot.CamResult], [sourceTable()] and [identifySources()].
#' * Quantify: [mixingProportions()] and [proportionIntervals()]; after a blind
#'   fit of a cohort, [relativeAbundance()]. [calibrateSources()] takes counts.
#' * Compare conditions: [testAbundance()] and [testSources()].
#'
#' `vignette("conemix")` goes through these on real data, and
#' `vignette("guided", package = "conemix")` says which call suits yours.
#'
#' @keywords internal
#' @importFrom BiocParallel SerialParam
#' @importFrom methods is new setClass setMethod setValidity show validObject
#' @importFrom Rcpp sourceCpp
#' @useDynLib conemix, .registration = TRUE
"_PACKAGE"

#' Data that conemix accepts
#'
#' Features are in rows and samples in columns, on the linear scale. Data are
#' read in three steps: what the container says, then the names and types of
#' the columns and rows, then a few checks on the values. What is plain is
#' understood, with a notice of what was done, and an option overrules it. What
#' is ambiguous gets a warning or an error that names the cause and the cure.
#' Clean data are read in silence.
#'
#' @section Options:
#' These go in the `...` of [cam()], [camGuided()], [camTissue()] and
#' [predict()][predict.CamResult], which recalls those of its fit.
#' \describe{
#'   \item{`logBase`, `pseudocount`}{Undo a logarithm: 2 and 1 for
#'     `log2(x + 1)`. Most microarray objects need `logBase = 2`.}
#'   \item{`valueType`}{`"auto"`; `"linear"` to take the values as they are; or
#'     `"beta"`, `"percent"` or `"M"` for methylation.}
#'   \item{`depth`}{Whether the samples' totals are depths to divide out
#'     (`"remove"`) or signal (`"keep"`). With `"auto"` they are depths unless
#'     the sources add up to a constant in all samples, to within about 5%; a
#'     notice says when the data leave that open and it moves the shares. The
#'     unit, and whether the values are whole numbers, play no part. Images,
#'     methylation and signed data are kept as they are, and in a cohort the
#'     depth is always removed.}
#'   \item{`exclude`}{Features, by name, row number or flag, that get profiles
#'     but shape no source, count in no total and are no markers.}
#'   \item{`keep`}{Names of rows and columns that are data, whatever they look
#'     like; `TRUE` for all.}
#'   \item{`noData`}{Numbers that mark a missing value; `NA` for none.}
#'   \item{`mask`}{The pixels of an image series to use: a logical or 0/1 array
#'     of the shape of one frame, or their indices in it.}
#'   \item{`baseline`}{The numbers of the frames taken before contrast arrives.
#'     Their mean is subtracted from every frame, and all frames are kept.}
#' }
#'
#' @section What the container says:
#' * A numeric matrix: dense, sparse, or a `DelayedMatrix`. A file is read in
#'   blocks that follow its chunks and `DelayedArray::getAutoBlockSize()`. A
#'   large one that is chunked by column is first unpacked into `tempdir()`.
#' * A `SummarizedExperiment`, `ExpressionSet`, `EList` or `DGEList`, or the
#'   list from `featureCounts()`. The log2 of an `EList` is undone. An assay
#'   called `log...`, `vst` or `rlog`, or a `DESeqTransform`, gets a warning.
#' * A `Seurat` object of version 4 or 5 gives the counts of `assay`, with split
#'   layers joined. The first is its default assay, unless only others have
#'   counts.
#' * minfi's `MethylSet`, or any container whose assays are `Meth` and `Unmeth`,
#'   gives the beta values `Meth / (Meth + Unmeth)`, unless you name an `assay`.
#' * The list from `tximport()` gives its counts, or `assay = "abundance"`.
#'   Against known profiles, the one that is more like them is the default.
#' * A data frame, such as the whole table of a read counter.
#' * An array of three or four dimensions, whose last is the samples. In a NIfTI
#'   image the first three are always space. See [sourceImages()].
#'
#' @section Names and types:
#' * In a table, the first text column of mostly distinct values names the
#'   features, or else one that is called an ID. Other text is set aside, and
#'   numbers that arrived as text are an error.
#' * A numeric column that is named as an ID, position, length or test result is
#'   set aside, unless it agrees with the samples on which features are high.
#'   Columns called `T` and `B` are cell types, except beside test results.
#' * So is a total or a statistic of the samples, and a column that disagrees
#'   with them and holds another kind of number. Any other column that is no
#'   mixture of the samples gets a warning.
#' * Of the same samples in two units, the counts are used if the column names
#'   show the units; otherwise there is a warning.
#' * Summary rows, such as `__no_feature`, `N_unmapped` and totals, are
#'   excluded.
#'
#' @section Checks on the values:
#' * Logarithms get a warning, whether in the data, one sample, a reference or
#'   its cells. So do centred values and z-scores.
#' * Variance-stabilised and rlog values cannot be undone by `logBase`: use the
#'   counts. There is a warning if undoing a log leaves a floor, as it does for
#'   stabilised counts or a forgotten `pseudocount`. Values from rlog, or
#'   stabilised from deep counts with no zeros, show it only by their name.
#' * Beta values and percent keep their profiles within bounds, and unmethylated
#'   sites serve as markers too. M-values, infinite ones too, are converted if
#'   the rows are CpG probes; otherwise they get a warning.
#' * Rounding just below zero is set to zero. A code such as -9999, far from the
#'   other values, is taken as missing. So is an image's lowest value if it is
#'   negative and fills the same pixels in every frame.
#' * Edges are found from the features that lack at most a tenth of their
#'   values, or up to half if those are too few. Every feature's sources are
#'   estimated from the samples that it has; a feature with none gets zeros.
#' * Other infinite values are an error. So is an empty sample, except that it
#'   gets `NA` in [camTissue()], in `predict()` and with known profiles.
#' * A few features that take most of a sample's signal, and genes that follow
#'   sex, are named for you to `exclude`.
#' * There may be more samples than features. A table is called transposed only
#'   if its columns differ in level as features do.
#'
#' Rows and samples are then put in an order that their values alone decide, so
#' that their order in the table does not change a fit.
#'
#' @section Feature names:
#' Markers, references, `exclude` and new data are matched alike.
#' * The row names are used, or the container's other IDs (in `rowData`,
#'   `fData`, `genes` or further columns of a table) if those match more.
#' * An exact name comes first. The rest may differ in letter case, by
#'   [make.names()], by a probe suffix (`7157_at`), by an ID joined to a symbol
#'   (`TP53|7157`), or by the version of an Ensembl, RefSeq or UCSC ID.
#' * A gene of [cellMarkers()] is also found by any of its other ids.
#' * A marker or an excluded name stands for every row that has it. Against
#'   profiles or new data, the rows of one name are averaged, on either side,
#'   each weighted by its mean level. A blank, `-` or `---` is no name.
#' * Rows without names go by their numbers, with a notice. A number beyond the
#'   last row is an error, as it must be some other ID.
#' * Under 20 shared features, or a tenth of the shorter list, get a warning. A
#'   reference with its features in the columns is transposed.
#'
#' Markers can be a named list, a `GeneSet` or a collection of them, or a table
#' with a row per marker or a column per source, such as the rows of
#' [cellMarkers()] for one tissue, or a table of Seurat, presto or scanpy. Rows
#' with a negative log fold change are set aside, and so is a marker that is
#' listed for several sources. Of a table that ranks most of the features, such
#' as a whole [markerTable()], each source keeps its best 30.
#'
#' @section Limits and conditions:
#' At most 100 million features, 100,000 samples, 1,000 sectors and 50 sources.
#' A call is also refused if it needs more memory than the computer has. That
#' is known on Linux; elsewhere, or under a scheduler's quota, set
#' `options(conemix.memoryLimit = )` in bytes.
#'
#' Errors, warnings and notices have the classes `conemix_error`,
#' `conemix_warning` and `conemix_message`, and one that gives their kind, such
#' as `conemix_input_error`, `conemix_file_error` or `conemix_log_warning`.
#' Notices about the data appear whatever `verbose` is.
#'
#' @return This page describes input. See [cam()] for the result, and
#'   [CamResult-class] for saving it.
#' @examples
#' x <- simulateMixtures("expression")$X
#' table <- data.frame(
#'     gene = c(rownames(x), "Total"), Length = 500 + 0:2000 %% 97,
#'     rbind(x, colSums(x)), row.names = NULL
#' )
#' cam(table, k = 3)
#'
#' fit <- cam(log2(x[, 1:9]), k = 3, logBase = 2)
#' predict(fit, log2(x[, 10:12]))
#' @name conemix-input
NULL
