# Which numbers of sources to try.

.checkK <- function(k) {
    if (is.null(k)) {
        return(NULL)
    }
    if (!is.numeric(k) || length(k) == 0L || anyNA(k) || any(k != round(k))) {
        .abort("k", "{.arg k} must be one or more whole numbers, not
            {(.describe(k))}.")
    }
    if (any(k < 2)) {
        .abort(
            "k", "{.arg k} must be at least 2: one source is not a mixture.",
            "If the data hold only one, the result will say so."
        )
    }
    .checkLimit(max(k), "sources")
    sort(unique(as.integer(k)))
}

# The largest `k` that the shape of the data allows, and the `reason`.
.largestK <- function(data, control) {
    nUsable <- length(data$usable)
    nKept <- nUsable - floor(control$dropFraction * nUsable)
    bounds <- c(
        nKept, control$nSectors, if (length(unique(data$twin)) == 2L) 2L
    )
    reasons <- c(
        sprintf("only %d feature%s can be used", nKept, strrep("s", nKept > 1)),
        paste("there are only", control$nSectors, "sectors"),
        "a cone in two distinct samples has only two edges"
    )
    list(k = min(bounds), reason = reasons[[which.min(bounds)]])
}

.candidates <- function(k, largestK, search) {
    most <- min(.defaults$mostSources[[search]], largestK$k)
    k <- k %||% seq(2L, max(2L, most))
    if (k[[1L]] > largestK$k) {
        .abort("k", "k = {k[[1L]]} is too large for these data:
            {largestK$reason}.")
    }
    k
}

# Adds a row for each candidate that was too large to try.
.listAll <- function(table, candidates, reason) {
    untried <- !candidates %in% table$k
    table <- table[match(candidates, table$k), ]
    table$k <- candidates
    table$note[untried] <- reason
    rownames(table) <- NULL
    table
}
