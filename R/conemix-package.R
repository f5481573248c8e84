#' @section Where to start:
#' * Fit: [cam()] with nothing known, or [camGuided()] with markers or a
#'   reference. [conemix-input] lists the data that they accept.
#' * Read: [sourceTable()], [plotSources()] and [identifySources()].
#' * Quantify: [relativeAbundance()], or [calibrateSources()] and then
#'   [mixingProportions()].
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
