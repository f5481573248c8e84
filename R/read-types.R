# The user's own cell types and markers, among those of the catalogue.

# The `types` with the user's `markers` of camTissue(), as a column of `rows`.
# A type that the catalogue has brings its line, and any other takes its lineage
# and parent from the columns of a table.
.withOwnMarkers <- function(types, markers, data) {
    sets <- .asFeatureSets(markers, "markers", data)
    rows <- lapply(.findSets(sets, data, "markers"), setdiff, data$excluded)
    .checkOverlap(unlist(rows), "markers", .featureIds(data))
    sources <- .catalogueSources()
    lines <- sources[.matchSpelling(names(sets), sources$source), ]
    new <- is.na(lines$source)
    lines$source[new] <- names(sets)[new]
    given <- as.list(.asFrame(markers))
    first <- match(names(sets), given[["source"]])[new]
    lines$lineage[new] <- as.character(given[["lineage"]])[first]
    lines$parent[new] <- as.character(given[["parent"]])[first]
    above <- types$detail[match(lines$parent[new], types$source)]
    lines$detail[new] <- pmin(above + 1L, 3L)
    lines$detail[is.na(lines$detail)] <- 1L
    counted <- new | !is.na(lines$lineage)
    types <- rbind(types, lines[counted & !lines$source %in% types$source, ])
    lost <- types$source[!types$parent %in% c(NA, types$source)]
    if (length(lost) > 0L) {
        .abort("argument", "The parent of {(.firstFew(lost))} in {.arg markers}
            is no cell type of this tissue.")
    }
    types$rows <- unname(rows[match(types$source, lines$source)])
    types
}
