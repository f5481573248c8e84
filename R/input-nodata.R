# Codes such as -9999 that stand where a value is missing.

.markNoData <- function(raw, noData, name) {
    codes <- if (is.null(noData)) .findCodes(raw) else noData[!is.na(noData)]
    if (length(codes) == 0L) {
        return(raw)
    }
    if (is.null(noData)) {
        .inform("input", "In {.arg {name}}, {as.character(codes)} {?was/were}
            taken to mark missing values. If not, set {.code noData = NA}.")
    }
    values <- raw$values
    for (code in codes) {
        values <- .replaceCells(values, function(x) x == code, NA)
    }
    raw <- .withValues(raw, values)
    kept <- raw$found$missingInRow < ncol(values)
    if (is.null(raw$image) || all(kept) || !any(kept)) {
        return(raw)
    }
    # A pixel that never has a value is outside the picture.
    raw$image$index <- raw$origin$rows <- raw$image$index[kept]
    .withValues(raw, values[kept, , drop = FALSE])
}

# A code is an extreme value that is known as one. It stands well apart from the
# measurements, or in an image, fills pixels in every frame. There, any negative
# number can be one.
.findCodes <- function(raw) {
    ends <- raw$found$range
    isFloat <- abs(outer(abs(ends), .inputConstants$floatCodes, "/") - 1) < 0.01
    known <- ends %in% .inputConstants$noDataCodes | rowSums(isFloat) > 0
    Filter(function(code) {
        counts <- Reduce(`+`, .mapBlocks(raw$values, function(block, rows) {
            .countAroundCode(block, code)
        }))
        fillsPixels <- !is.null(raw$image) && counts[["rows"]] > 1 &&
            counts[["cells"]] == counts[["rows"]] * ncol(raw$values)
        isApart <- code %in% ends[known] &&
            counts[["near"]] == counts[["cells"]] &&
            (code < 0 || counts[["cells"]] > 1)
        counts[["others"]] > 0 && (isApart || fillsPixels)
    }, unique(ends[known | (!is.null(raw$image) & ends < 0 & ends > -Inf)]))
}

.countAroundCode <- function(block, code) {
    isCode <- block == code
    c(
        cells = sum(isCode, na.rm = TRUE),
        rows = sum(rowSums(isCode, na.rm = TRUE) == ncol(block)),
        near = sum(block / code > 0.5, na.rm = TRUE),
        others = sum(!isCode & block != 0, na.rm = TRUE)
    )
}
