# The entry points that .findFeatures() and .pairFeatures() replace.

.matchFeatures <- function(ids, values, name, otherIds = rownames(values)) {
    named <- function(n, ids) list(values = matrix(0, n, 1, dimnames = list(ids)))
    pairs <- .pairFeatures(named(length(ids), ids), named(nrow(values), otherIds), name)
    lapply(pairs[c("own", "other")], `[`, pairs$other <= nrow(values))
}

.respell <- function(names, ids) {
    pairs <- .matchNames(names, ids)
    ids[pairs$row[match(seq_along(names), pairs$name)]]
}

.respellSets <- function(sets, ids) {
    lapply(sets, function(set) {
        meant <- .respell(set, ids)
        unique(ifelse(is.na(meant), set, meant))
    })
}

.readProfiles <- function(x, name, data) {
    suppressMessages(withCallingHandlers(.readReference(x, name, data),
        conemix_overlap_warning = function(w) invokeRestart("muffleWarning")
    ))
    .readKnown(x, name, data)$values
}
