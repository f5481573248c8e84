# A blind fit: which numbers of sources to try, and which method tries them.

# Each method takes the candidates for k, and returns a model for each, the
# chosen `k`, the `table` of evidence for it and any `notes` of caution.
.fitBlind <- function(data, k, control, compute, search = "auto") {
    if (control$method != "classic") {
        control$search <- .chooseSearch(search, data, k, control)
    }
    # A spot holds any number of cells, so its total is no part of its shares.
    open <- !identical(data$reading$depth, "keep")
    if (open && isTRUE(control$search$shallow > 0.5)) {
        data$reading$depth <- "remove"
    }
    largestK <- .largestK(data, control)
    candidates <- .candidates(k, largestK, control$search)
    .checkMemory(3 * max(candidates) * nrow(data$values), "Storing the sources")
    control$choosing <- length(candidates) > 1L
    fit <- switch(control$search$name %||% "classic",
        classic = .fitClassic,
        cone = .fitCone,
        bundles = .fitBundles
    )
    found <- fit(data, candidates[candidates <= largestK$k], control, compute)
    table <- if (control$choosing) {
        .listAll(found$table, candidates, largestK$reason)
    } else {
        .noSelection()
    }
    list(
        models = found$models, control = control, k = found$k, table = table,
        notes = c(found$notes, batch = data$batch$doubt)
    )
}

# The largest `k` that the shape of the data allows, and the `reason`.
.largestK <- function(data, control) {
    nUsable <- length(data$usable)
    nKept <- nUsable - floor(control$dropFraction * nUsable)
    bounds <- c(
        nKept, control$nSectors, if (length(data$distinct) == 2L) 2L
    )
    reasons <- c(
        sprintf("only %d feature%s can be used", nKept, strrep("s", nKept > 1)),
        paste("there are only", control$nSectors, "sectors"),
        "a cone in two distinct samples has only two edges"
    )
    list(k = min(bounds), reason = reasons[[which.min(bounds)]])
}

# Spots of tissue hold more types than a design does.
.candidates <- function(k, largestK, search) {
    most <- .mostSources[[search$name %||% "cone"]] *
        (1 + (search$shallow %||% 0) / 2)
    k <- k %||% seq(2L, max(2L, min(round(most), largestK$k)))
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
