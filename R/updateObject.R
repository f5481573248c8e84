#' Bring a saved result up to date
#'
#' Results saved by earlier releases work as they are. `updateObject()` stores
#' one in the present format, which is quicker to read, and can tell a result
#' where its data file went.
#'
#' @param object A [CamResult-class].
#' @param x For a result of data in a file: the same data in any of the
#'   containers in [conemix-input], or the new path of the file. Data with other
#'   values are refused.
#' @param ...,verbose As in [BiocGenerics::updateObject()].
#'
#' @return The result, with the same estimates.
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' updateObject(fit)
#' @importFrom BiocGenerics updateObject
#' @export
setMethod("updateObject", "CamResult", function(object, ..., x = NULL,
    verbose = FALSE) {
    object <- .upToDate(object)
    if (!is.null(x) && .isLink(object@data$values)) {
        object@data$values <- .relink(object@data, x)
    }
    object
})

.relink <- function(data, x) {
    link <- data$values
    values <- if (is.character(x) && length(x) == 1L) {
        .loadClassOf(link$array)
        .atPath(link$array, x)
    } else {
        suppressMessages(.readLike(x, data, name = "x"))$values
    }
    if (is.null(values) || !.matchesChecksum(values, link)) {
        .abort("file", "{.arg x} does not hold the data that were fitted.")
    }
    if (!.isInFile(values)) {
        return(`dimnames<-`(values, dimnames(link)))
    }
    .newLink(values, link$checksum, dimnames(link))
}
