catalogued <- function(source) {
    markers <- cellMarkers()
    unique(markers$feature[markers$source == source])
}

# `x` with the first features of each of `sets` called after the markers of the
# matching one of `sources`.
withSymbols <- function(x, sets, sources) {
    for (i in seq_along(sets)) {
        symbols <- utils::head(catalogued(sources[[i]]), length(sets[[i]]))
        rows <- match(sets[[i]][seq_along(symbols)], rownames(x))
        rownames(x)[rows] <- symbols
    }
    x
}
