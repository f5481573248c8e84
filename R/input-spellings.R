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
    length(flags) > 1L && mean(flags) >= .inputConstants$convention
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

# IDs as text: numbers in full, and without the spaces that files leave.
.asIds <- function(x) {
    if (is.numeric(x)) {
        return(replace(sprintf("%.15g", as.vector(x)), is.na(x), NA))
    }
    ids <- as.character(x)
    padded <- grep("^[ \t]|[ \t\r]$|\u00a0|\ufeff", .asUtf8(ids), perl = TRUE)
    ids[padded] <- trimws(.asUtf8(ids[padded]), whitespace = "[\\h\\v\ufeff]")
    ids
}

# A file in another encoding leaves bytes that stop R's text functions.
.asUtf8 <- function(text) {
    text <- enc2utf8(text)
    invalid <- !validUTF8(text)
    replace(text, invalid, iconv(text[invalid], "latin1", "UTF-8"))
}
