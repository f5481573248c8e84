.knownMarkers <- function(markers, data) {
    markers <- .asFeatureSets(markers, "markers")
    ids <- .featureIds(data)[data$usable]
    rows <- lapply(markers, function(own) data$usable[ids %in% own])
    lost <- names(rows)[lengths(rows) == 0L]
    if (length(lost) > 0L) {
        .abort(
            "input", "No marker of {(.firstFew(lost))} is among the data's
            detected features.", "Use the same kind of ID in both. The data have
            {(.firstFew(ids))}."
        )
    }
    listed <- unlist(markers, use.names = FALSE)
    shared <- unique(listed[duplicated(listed)])
    if (length(shared) > 0L) {
        .abort("input", "A marker belongs to one source, but these are listed
            for several: {(.firstFew(shared))}.")
    }
    absent <- setdiff(listed, ids)
    if (length(absent) > 0L) {
        .inform("overlap", "Set aside {length(absent)} of {length(listed)}
            markers, as absent, all zero or too often missing:
            {(.firstFew(absent))}.")
    }
    list(method = "known markers", names = names(markers), markers = rows)
}
