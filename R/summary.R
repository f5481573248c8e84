#' @rdname CamResult-class
#' @export
setMethod("show", "CamResult", function(object) {
    shape <- dim(.fitData(object)$values)
    writeLines(.format("CamResult: {nSources(object)} source{?s} in
        {shape[[1L]]} features x {shape[[2L]]} samples"))
    invisible(NULL)
})
