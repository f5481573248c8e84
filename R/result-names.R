# What the catalogue says that the sources of a result are.

# The fields of .nameSets() for each source, or NULL if the data have no gene of
# the catalogue. A source is judged by its members. If they name nothing, its
# top `n` markers may still name a cell type: a plentiful type has hundreds of
# good markers, and its members need not be the famous ones.
.catalogueMatches <- function(fit, k, n = 100L, maxFdr = 0.05,
    markers = .markerScores(fit, k)) {
    known <- .catalogueSets(.fitData(fit))
    if (is.null(known)) {
        return(NULL)
    }
    model <- .model(fit, k, sources = FALSE)
    top <- .topMarkers(markers, n)
    matches <- .nameSets(model$members %||% top, known, maxFdr)
    # Between people S is uncertain, so the best members must still agree.
    nBest <- if (.isBundled(model)) .bestMarkers else n
    wider <- .nameSets(top, known, maxFdr, nBest)
    better <- !matches$good & wider$kind %in% "cell type"
    matches[better, ] <- wider[better, ]
    matches
}

# Each source's `name` in the catalogue, its `kind` and its `lineage`, or NA.
# A model may bring them. A source that the user called after a cell type is
# taken to be one.
.identities <- function(fit, k, markers = .markerScores(fit, k)) {
    model <- .model(fit, k, sources = FALSE)
    called <- colnames(model$mixing)
    if (!is.null(model$kind)) {
        return(data.frame(
            name = model[["name"]] %||% replace(called, is.na(model$kind), NA),
            kind = model$kind, lineage = model$lineage %||% NA_character_
        ))
    }
    types <- .catalogue()
    types <- types[types$kind == "cell type", ]
    plain <- function(names) sub("([ ._]cell)?s?$", "", names)
    at <- match(plain(called), plain(types$source))
    found <- data.frame(
        name = types$source[at], kind = types$kind[at],
        lineage = types$lineage[at]
    )
    matches <- if (anyNA(at)) .catalogueMatches(fit, k, markers = markers)
    if (!is.null(matches)) {
        matches$name <- ifelse(
            matches$tied, paste(matches$best, "or", matches$runnerUp),
            matches$best
        )
        open <- is.na(at) & matches$good
        found[open, ] <- matches[open, names(found)]
    }
    found
}
