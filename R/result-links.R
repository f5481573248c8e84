# Data that stay in a file.

# A link stands in for data in a file. It knows their shape and names, and
# gives the values only if they are still those that were fitted.
.newLink <- function(values, checksum, names = dimnames(values),
    stamp = .stampOf(.filesOf(values))) {
    structure(class = "conemixLink", list(
        array = values, dim = dim(values), dimnames = names,
        files = .filesOf(values), stamp = stamp, checksum = checksum
    ))
}

#' @export
dim.conemixLink <- function(x) x[["dim"]]

#' @export
dimnames.conemixLink <- function(x) x[["dimnames"]]

.isInFile <- function(values) {
    .isLink(values) || length(.filesOf(values)) > 0L
}

# For each sample, sums that change with any value and with the order of rows.
.checksum <- function(block, rows) {
    unname(colSums(block * (2 + sin(rows)), na.rm = TRUE))
}

# `link[]` is the matrix behind the link.
#' @export
`[.conemixLink` <- function(x, ...) {
    .loadClassOf(x$array)
    lost <- x$files[!file.exists(x$files)]
    if (length(lost) > 0L) {
        return(.findMoved(x) %||% .refuseLink("is missing", lost))
    }
    if (!identical(.stampOf(x$files), x$stamp) && !.holdsData(x$array, x)) {
        .refuseLink("has changed since the fit", x$files)
    }
    x$array
}

.refuseLink <- function(fault, files) {
    .abort(
        "file", "This needs the data, but their file {fault}:
        {(.firstFew(files))}.", "If you have the same data elsewhere, attach
        them with {.code fit <- updateObject(fit, x = )}."
    )
}

# A file is touched by a copy, or by a new data set in it, so its values decide.
# That takes a pass, which is made once for each state of the file.
.holdsData <- function(array, link) {
    files <- .filesOf(array)
    key <- cli::hash_obj_md5(list(files, .stampOf(files), link$checksum))
    holds <- isTRUE(.checkedFiles[[key]]) || .matchesChecksum(array, link)
    assign(key, holds, .checkedFiles)
    holds
}

.checkedFiles <- new.env(parent = emptyenv())

# Results of format 1 have only the totals of their usable rows to go by.
.matchesChecksum <- function(array, link) {
    known <- link$checksum
    found <- tryCatch(
        if (is.list(known)) {
            .totalsWithGaps(array, known$usable)
        } else {
            Reduce(`+`, .mapBlocks(array, .checksum))
        },
        error = function(e) NULL
    )
    if (is.list(known)) known <- known$totals
    identical(dim(array), dim(link)) && length(found) == length(known) &&
        all(abs(found - known) <= .sumError * max(abs(known)))
}

# A project that moved has the file below the working directory; a folder that
# was renamed lies beside its old place.
.findMoved <- function(link) {
    if (length(link$files) != 1L) {
        return(NULL)
    }
    steps <- strsplit(link$files, "[/\\\\]")[[1L]]
    tails <- Reduce(file.path, steps[-1L], right = TRUE, accumulate = TRUE)
    beside <- list.dirs(dirname(dirname(link$files)), recursive = FALSE)
    places <- c(unlist(tails), file.path(beside, basename(link$files)))
    for (file in places[which(file.size(places) == link$stamp$size)]) {
        array <- .atPath(link$array, file)
        if (!is.null(array) && .holdsData(array, link)) {
            return(array)
        }
    }
    NULL
}

# NULL if the file does not hold such an array. The setter for a whole
# DelayedArray would consult the old file.
.atPath <- function(array, file) {
    move <- function(seed) BiocGenerics::`path<-`(seed, value = file)
    tryCatch(DelayedArray::modify_seeds(array, move), error = function(e) NULL)
}
