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
