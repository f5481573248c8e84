#' @keywords internal
#' @importFrom BiocParallel SerialParam
#' @importFrom methods is new setClass setMethod setValidity show validObject
#' @importFrom Rcpp sourceCpp
#' @useDynLib conemix, .registration = TRUE
"_PACKAGE"
