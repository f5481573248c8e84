# Matching features by name, between the data and what users know about them.

# Pairs the features `ids` with the rows of `values`, as the indices `own` and
# `other`. Without row names, the rows must be the same features in order.
.matchFeatures <- function(ids, values, name, otherIds = rownames(values)) {
    if (identical(otherIds, ids) ||
        (is.null(otherIds) && nrow(values) == length(ids))) {
        return(list(own = seq_along(ids), other = seq_along(ids)))
    }
    meant <- as.character(otherIds)
    # A feature that has its exact name there needs no other.
    loose <- which(!meant %in% ids)
    if (length(loose) > 0L && !all(ids %in% meant)) {
        respelled <- .respell(meant, ids)[loose]
        meant[loose] <- replace(respelled, respelled %in% otherIds, NA)
    }
    # A repeated name cannot be paired with one row rather than another.
    repeated <- c(ids[duplicated(ids)], meant[duplicated(meant)])
    own <- which(ids %in% setdiff(meant, repeated))
    .checkOverlap(own, name, ids, otherIds, colnames(values))
    other <- match(ids[own], meant)
    nRepeated <- length(intersect(intersect(ids, meant), repeated))
    .inform(
        "overlap", "{length(own)} of {length(ids)} features
        ({round(100 * length(own) / length(ids))}%) were found in
        {.arg {name}}.", .respellingNote(otherIds[other], ids[own]),
        if (nRepeated > 0L) "Left out {nRepeated} name{?s} used more than once."
    )
    .warnIfFewShared(length(own), ids, otherIds, name)
    list(own = own, other = other)
}

# A line for a notice, or NULL. Its braces are doubled, as it is read again.
.respellingNote <- function(names, meant) {
    changed <- which(names != meant)
    if (length(changed) > 0L) {
        gsub("([{}])", "\\1\\1", .format("{length(changed)} name{?s} {?was/were}
            matched in another spelling, such as {names[changed[1L]]} to
            {meant[changed[1L]]}."))
    }
}

.checkOverlap <- function(shared, name, ids, otherIds = NULL, columns = NULL) {
    if (length(shared) > 0L) {
        return(invisible())
    }
    .abort(
        "input", "{.arg {name}} shares no feature name with the data.",
        if (.namesFeatures(columns, ids)) {
            "It looks transposed, with the features in its columns. Pass
            {.code t({name})}."
        } else {
            c(
                "Use the same kind of ID in both. The data have
                {(.firstFew(ids))}.",
                if (length(otherIds) > 0L) "It has {(.firstFew(otherIds))}."
            )
        }
    )
}

# Whether enough of `names` are features for that to be no accident.
.namesFeatures <- function(names, ids) {
    length(names) > 0L && sum(!is.na(.respell(names, ids))) >=
        min(length(names) / 2, .inputConstants$minOverlap)
}

.warnIfFewShared <- function(nShared, ids, otherIds, name) {
    shorter <- min(length(ids), length(otherIds))
    if (nShared < min(.inputConstants$minOverlap, length(ids) / 2) ||
        nShared < .inputConstants$minOverlapShare * shorter) {
        .warn(
            "overlap", "{.arg {name}} shares only {nShared} feature{?s} with the
            data, too few to rely on.", "Check that both use the same kind of
            ID. The data have {(.firstFew(ids))}, and it has
            {(.firstFew(otherIds))}."
        )
    }
}

# The sets with their features named as in `ids`, where they are among them.
.respellSets <- function(sets, ids) {
    names <- unique(unlist(sets, use.names = FALSE))
    meant <- .respell(names, ids)
    note <- .respellingNote(names, meant)
    if (!is.null(note)) .inform("overlap", note)
    meant <- ifelse(is.na(meant), names, meant)
    owner <- factor(rep(names(sets), lengths(sets)), names(sets))
    listed <- match(unlist(sets, use.names = FALSE), names)
    lapply(split(meant[listed], owner), unique)
}
