# Matching features by name, between the data and what users know about them.

# An overlap is too small below this count, or below this share of the shorter
# list of names.
.minOverlap <- 20L
.minOverlapShare <- 0.1
# A suffix or a separator is a convention if this share of names has it.
.convention <- 0.9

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
        min(length(names) / 2, .minOverlap)
}

.warnIfFewShared <- function(nShared, ids, otherIds, name) {
    shorter <- min(length(ids), length(otherIds))
    if (nShared < min(.minOverlap, length(ids) / 2) ||
        nShared < .minOverlapShare * shorter) {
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

# Feature names that are spelled differently and mean the same.

# For each of `names`, the one of `ids` that it means, or NA. Looser rules are
# tried only on what stricter ones leave, and a name that could mean several of
# `ids` gets none of them.
.respell <- function(names, ids) {
    ids <- unique(ids)
    found <- match(names, ids)
    if (!anyNA(found)) {
        return(ids[found])
    }
    own <- .spellings(names)
    other <- .spellings(ids)
    pair <- function(keys, otherKeys) {
        otherKeys[otherKeys %in% otherKeys[duplicated(otherKeys)]] <- NA
        ifelse(is.na(found), match(keys, otherKeys, incomparables = NA), found)
    }
    for (rule in c("plain", "folded", "bare")) {
        found <- pair(own[[rule]], other[[rule]])
    }
    for (part in other$parts) found <- pair(own$bare, part)
    for (part in own$parts) found <- pair(part, other$bare)
    if (all(is.na(found))) {
        for (part in own$parts) {
            for (otherPart in other$parts) found <- pair(part, otherPart)
        }
    }
    ids[found]
}

# Ever looser forms of the names: `plain` is proof against make.names(),
# `folded` against letter case, and `bare` against suffixes. Joined names also
# have their `parts`.
.spellings <- function(names) {
    names <- .asUtf8(.asIds(names))
    plain <- .plainSpelling(names)
    names <- .withoutSuffix(toupper(names))
    list(
        plain = plain, folded = toupper(plain), bare = .plainSpelling(names),
        parts = lapply(.joinedParts(names), .plainSpelling)
    )
}

.plainSpelling <- function(names) {
    names <- gsub("[[:punct:] ]", ".", names, perl = TRUE)
    sub("^X(?=[0-9.])", "", names, perl = TRUE)
}

.accession <- "(?:ENS[A-Z]*[EGPT][0-9]{6,}|[NX][MRP]_[0-9]{6,})"

# A number after a dot is a version on an accession, but part of a symbol such
# as AC004556.1 or NKX2.1. Elsewhere a suffix goes if nearly all names have one.
.withoutSuffix <- function(names) {
    strip <- function(pattern, by = "") sub(pattern, by, names, perl = TRUE)
    has <- function(pattern) grepl(pattern, names, perl = TRUE)
    # Ensembl's GFF3 files put the kind of feature before its ID.
    names <- strip("^(GENE|TRANSCRIPT)[:.](?=[A-Z])")
    # In 1053_at the number is no gene, unless the whole array is named so.
    isVendor <- any(has("[0-9]_[A-Z]_AT$"))
    names <- strip("^(?![0-9])(.*?)(_[A-Z])?_[AS]T$", "\\1")
    if (!isVendor) names <- strip("_[AS]T$")
    names <- strip(paste0("(", .accession, ")\\.[0-9]+"), "\\1")
    names <- strip("^(CG[0-9]{8})_[TB][CO][0-9]{2}$", "\\1")
    numbered <- "^(.*[A-Z].*)[._][0-9]{1,2}$"
    if (.isConvention(has(numbered))) strip(numbered, "\\1") else names
}

.isConvention <- function(flags) {
    length(flags) > 1L && mean(flags) >= .convention
}

# The two sides of names such as "ENSG00000141510|TP53" or "TP53 (7157)". Both
# must tell the features apart, which those of "chr1:1000" do not.
.joinedParts <- function(names) {
    patterns <- c(
        paste0("^(", .accession, ")[[:punct:] ]+(.+?)\\)?$"),
        paste0("^(.+?)[[:punct:] ]+(", .accession, ")[).]?$"),
        "^(?:SP\\||TR\\|)?([^|]+)\\|([^|]+).*$",
        "^(.+?) *[ (:,]+(.+?)\\)?$", "^(.+?)[._]+([0-9]+)\\.?$",
        "^([^._]+)[._]+(.+)$"
    )
    some <- .someRows(names)
    if (any(endsWith(some, "_AT"), na.rm = TRUE)) {
        return(list())
    }
    for (pattern in patterns) {
        if (mean(grepl(pattern, some, perl = TRUE)) > 0.5) {
            parts <- lapply(c("\\1", "\\2"), function(part) {
                sub(pattern, part, names, perl = TRUE)
            })
            if (length(.distinctColumns(parts)) == 2L) {
                return(parts)
            }
        }
    }
    list()
}

.distinctColumns <- function(text) {
    which(vapply(text, function(column) {
        length(unique(column)) > length(column) / 2
    }, logical(1)))
}
