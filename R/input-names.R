# Matching features by name, between the data and what users know about them.

.isFeatureSets <- function(x) {
    is(x, "GeneSetCollection") || (is.list(x) && !is.object(x))
}

.asFeatureSets <- function(sets, name) {
    if (is(sets, "GeneSetCollection")) sets <- GSEABase::geneIds(sets)
    if (!.isFeatureSets(sets) || is.null(names(sets)) ||
        !all(vapply(sets, is.atomic, logical(1)))) {
        .abort("argument", "{.arg {name}} must be a named list with a vector of
            feature names for each entry, or a {.cls GeneSetCollection}.")
    }
    .checkSourceNames(names(sets), paste("The names in", name))
    lapply(sets, function(set) {
        if (is.numeric(set)) set <- format(set, scientific = FALSE, trim = TRUE)
        unique(as.character(set))
    })
}

.checkOverlap <- function(shared, name, ids) {
    if (length(shared) == 0L) {
        .abort(
            "input", "{.arg {name}} shares no feature name with the data.",
            "Use the same kind of ID in both. The data have
            {(.firstFew(ids))}."
        )
    }
}

# Pairs the features `ids` with the rows of `values`, as the indices `own` and
# `other`. Without row names, the rows must be the same features in order.
.matchFeatures <- function(ids, values, name, otherIds = rownames(values)) {
    if (identical(otherIds, ids) ||
        (is.null(otherIds) && nrow(values) == length(ids))) {
        return(list(own = seq_along(ids), other = seq_along(ids)))
    }
    # A repeated name cannot be paired with one row rather than another.
    repeated <- c(ids[duplicated(ids)], otherIds[duplicated(otherIds)])
    own <- which(ids %in% setdiff(otherIds, repeated))
    .checkOverlap(own, name, ids)
    nRepeated <- length(intersect(intersect(ids, otherIds), repeated))
    .inform(
        "overlap", "{length(own)} of {length(ids)} features
        ({round(100 * length(own) / length(ids))}%) were found in
        {.arg {name}}.",
        if (nRepeated > 0L) "Left out {nRepeated} name{?s} used more than once."
    )
    list(own = own, other = match(ids[own], otherIds))
}
