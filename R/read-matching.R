# The entry points that .findFeatures() and .pairFeatures() replace.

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
