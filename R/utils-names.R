# Names of features, samples and sources, and the text that they come in.

.numbered <- function(prefix, n) paste0(prefix, seq_len(n))

# The names where there are any, and the numbers elsewhere.
.labels <- function(names, numbers) {
    if (is.null(names)) {
        return(as.character(numbers))
    }
    blank <- is.na(names) | !nzchar(names)
    replace(names, blank, numbers[blank])
}

# A name for every row, for results that list features.
.featureIds <- function(data) {
    numbers <- data$image$index %||% seq_len(nrow(data$values))
    .labels(rownames(data$values), numbers)
}

.sampleIds <- function(data) {
    .labels(colnames(data$values), seq_len(ncol(data$values)))
}

.checkSourceNames <- function(names, what) {
    if (anyNA(names) || !all(nzchar(names)) || anyDuplicated(names)) {
        .abort("argument", "{what} must be distinct and not empty, but are
            {(.firstFew(names, 8L))}.")
    }
}

# Letter case, and what read.csv() does to a header, make no other name.
.matchSpelling <- function(given, known) {
    plain <- function(names) tolower(make.names(iconv(names, sub = "byte")))
    keys <- plain(known)
    keys[keys %in% keys[duplicated(keys)]] <- NA
    exact <- match(given, known)
    ifelse(is.na(exact), match(plain(given), keys), exact)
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

.decoded <- function(x) if (is(x, "Rle")) S4Vectors::decode(x) else x

.isLabel <- function(x) is.character(x) || is.factor(x)

.isBlank <- function(column) {
    if (is.numeric(column)) {
        return(is.na(column))
    }
    is.na(column) | !grepl("[^[:space:]]", column, useBytes = TRUE)
}
