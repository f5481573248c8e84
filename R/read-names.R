# Names that are spelled differently and mean the same feature.

# Only these kinds of ID have versions. In NKX2.1, or the worm's Y74C9A.2, the
# number is part of the name.
.accession <- "(?:ENS[A-Z]*[0-9]{6,}|[NX][MRP]_[0-9]{6,}|UC[0-9]{3}[A-Z]{3})"

# Every pair of a `name` and a `row` of `ids` that mean the same, as indices.
# Looser rules are tried only on the names that stricter ones leave.
.matchNames <- function(names, ids, spellings = .spellings(names)) {
    # Annotation files write these where a feature has no name.
    names[names %in% c("", "-", "---")] <- NA
    pairs <- .equalPairs(names, ids)
    left <- which(!seq_along(names) %in% pairs$name & !is.na(names))
    if (length(left) == 0L) {
        return(pairs)
    }
    for (keys in .looseKeys(spellings, .spellings(ids))) {
        more <- .equalPairs(keys[[1L]][left], keys[[2L]])
        more$name <- left[more$name]
        pairs <- Map(c, pairs, more)
        left <- setdiff(left, more$name)
    }
    pairs
}

.equalPairs <- function(keys, ids) {
    owner <- match(ids, keys, incomparables = NA)
    size <- tabulate(owner, length(keys))
    first <- match(keys, keys)
    start <- (cumsum(size) - size)[first]
    list(
        name = rep.int(seq_along(keys), size[first]),
        row = order(owner)[sequence(size[first], start + 1L)]
    )
}

# The forms of the names and of the IDs to compare, from strict to loose.
.looseKeys <- function(names, ids) {
    # IDs that differ only in case or punctuation are different features.
    distinct <- !duplicated(ids$exact)
    clear <- function(keys, by) {
        replace(keys, by %in% by[distinct][duplicated(by[distinct])], NA)
    }
    plain <- clear(ids$plain, ids$plain)
    bare <- clear(ids$bare, ids$folded)
    keys <- c(
        list(list(names$plain, plain), list(names$bare, bare)),
        lapply(ids$parts, function(part) list(names$bare, part)),
        lapply(names$parts, list, bare)
    )
    if (length(names$parts) == 2L && length(ids$parts) == 2L) {
        keys <- c(keys, Map(list, rep(names$parts, each = 2L), ids$parts))
    }
    keys
}

# `plain` is proof against make.names(), `folded` against letter case too, and
# `bare` against suffixes. Joined names also have their `parts`.
.spellings <- function(names) {
    exact <- .asUtf8(.asIds(names))
    upper <- toupper(exact)
    # Most names are letters and digits, and need no further work.
    odd <- grep("[^A-Z0-9]|^X[0-9]", upper, perl = TRUE)
    plainly <- function(x) replace(x, odd, .plainSpelling(x[odd]))
    bare <- replace(upper, odd, .withoutSuffix(upper[odd]))
    list(
        exact = exact, plain = plainly(exact), folded = plainly(upper),
        bare = plainly(bare), parts = lapply(.joinedParts(bare), .plainSpelling)
    )
}

.plainSpelling <- function(names) {
    names <- gsub("[[:punct:] ]", ".", names, perl = TRUE)
    sub("^X(?=[0-9.])", "", names, perl = TRUE)
}

.withoutSuffix <- function(names) {
    strip <- function(pattern, by = "") sub(pattern, by, names, perl = TRUE)
    # Ensembl's GFF3 files put the kind of feature before its ID.
    names <- strip("^(GENE|TRANSCRIPT)[:.](?=[A-Z])")
    # In 1053_at the number is no gene, unless the whole array is named so.
    isVendor <- any(grepl("[0-9]_[A-Z]_AT$", names, perl = TRUE))
    names <- strip("^(?![0-9])(.*?)(_[A-Z])?_[AS]T$", "\\1")
    if (!isVendor) names <- strip("_[AS]T$")
    names <- strip(paste0("(", .accession, ")\\.[0-9]+"), "\\1")
    strip("^(CG[0-9]{8})_[TB][CO][0-9]{2}$", "\\1")
}

# The two sides of names such as "ENSG00000141510|TP53" or "TP53 (7157)". Both
# must tell the features apart, which those of "chr1:1000" do not. Numbered
# probes or isoforms, such as "TP53_2", have one part, and so do names with a
# label, such as "TP53_HUMAN".
.joinedParts <- function(names) {
    some <- .someRows(names)
    partOf <- function(part, pattern, x) sub(pattern, part, x, perl = TRUE)
    fits <- function(pattern) mean(grepl(pattern, some, perl = TRUE)) > 0.5
    if (!fits("[^A-Z0-9]") || any(endsWith(some, "_AT"), na.rm = TRUE)) {
        return(list())
    }
    for (pattern in Filter(fits, c(
        paste0("^(", .accession, ")[[:punct:] ]+(.+?)\\)?$"),
        paste0("^(.+?)[[:punct:] ]+(", .accession, ")[).]?$"),
        "^(?:SP\\||TR\\|)?([^|]+)\\|([^|]+).*$",
        "^(.+?) *[ (:,]+(.+?)\\)?$", "^(.+?)[._]+([0-9]+)\\.?$",
        "^([^._]+)[._]+(.+)$"
    ))) {
        parts <- lapply(c("\\1", "\\2"), partOf, pattern, names)
        if (all(vapply(parts, .isMostlyDistinct, NA))) {
            return(parts)
        }
    }
    numbered <- "^(.*[A-Z].*)(_|(?<=[0-9]{5})\\.)[0-9]{1,2}$"
    if (fits(numbered)) {
        return(list(partOf("\\1", numbered, names)))
    }
    labelled <- "^([A-Z][^|_:;,( ]*)[|_:;,( ]+(.+?)\\)?$"
    sides <- if (fits(labelled)) {
        lapply(c("\\1", "\\2"), partOf, labelled, names)
    }
    utils::head(Filter(function(side) {
        .isMostlyDistinct(side) && mean(.isDigits(.someRows(side))) < 0.5
    }, sides), 1L)
}

.isMostlyDistinct <- function(x) length(unique(x)) > length(x) / 2

.isDigits <- function(names) grepl("^[0-9]+$", names, useBytes = TRUE)

# Row numbers, even those that a subset leaves, lie close together. Entrez IDs
# run to many millions.
.areRowNumbers <- function(ids) {
    .isDigits(ids[1L]) && all(.isDigits(ids)) &&
        max(as.numeric(ids)) <= 10 * length(ids)
}
