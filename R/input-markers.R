.knownMarkers <- function(markers, data) {
    ids <- .featureIds(data)
    markers <- .respellSets(.asFeatureSets(markers, "markers", ids), ids)
    ids <- ids[data$usable]
    lost <- names(markers)[!vapply(markers, function(x) any(x %in% ids), NA)]
    if (length(lost) > 0L) {
        .abort(
            "input", "No marker of {(.firstFew(lost))} is among the data's
            detected features.", "Use the same kind of ID in both. The data have
            {(.firstFew(ids))}."
        )
    }
    listed <- unique(unlist(markers, use.names = FALSE))
    absent <- setdiff(listed, ids)
    if (length(absent) > 0L) {
        .inform("overlap", "Set aside {length(absent)} of {length(listed)}
            markers, as absent, excluded, all zero or too often missing:
            {(.firstFew(absent))}.")
    }
    markers <- .withoutShared(lapply(markers, intersect, ids))
    rows <- lapply(markers, function(own) data$usable[ids %in% own])
    list(method = "known markers", names = names(markers), markers = rows)
}

# A feature of several sources lies on the edge of none.
.withoutShared <- function(markers) {
    listed <- unlist(markers, use.names = FALSE)
    shared <- unique(listed[duplicated(listed)])
    markers <- lapply(markers, setdiff, shared)
    lost <- names(markers)[lengths(markers) == 0L]
    if (length(lost) > 0L) {
        .abort(
            "input", "Every marker of {(.firstFew(lost))} is listed for several
            sources: {(.firstFew(shared))}.", "Give each source a marker of its
            own, or merge those that have none."
        )
    }
    if (length(shared) > 0L) {
        .inform("overlap", "Set aside {length(shared)} marker{?s} listed for
            several sources: {(.firstFew(shared))}.")
    }
    markers
}
