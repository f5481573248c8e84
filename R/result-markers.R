# How well each feature marks a source of a result, and what the catalogue calls
# the sources by those markers.

# Standard errors taken off a marker's fold change.
.markerErrors <- 2

# A row per feature: its leading `source`, `dominance`, `foldChange`, `score`
# and `noise`, whether it was `turned` to be measured down from the upper bound,
# and its `place` among features of equal score.
.markerScores <- function(fit, k) {
    model <- .model(fit, k)
    data <- .fitData(fit)
    scaled <- .scaledModel(data, model)
    noise <- .featureNoise(data, model, scaled)
    members <- .leadingMembers(fit, model)
    turned <- .unmethylatedSites(model$sources, data)
    turned[members$row] <- FALSE
    sources <- .fromTheTop(unname(model$sources), turned, data)
    leader <- replace(max.col(sources, "first"), members$row, members$source)
    own <- cbind(seq_along(leader), leader)
    top <- sources[own]
    margin <- .markerErrors * outer(noise, scaled$errorPerNoise)
    sure <- pmax(top - margin[own], 0)
    score <- ifelse(sure > 0, sure / .runnerUp(sources + margin, leader), 0)
    if (!is.null(members)) {
        score <- replace(1 - 1 / (1 + score), members$row, members$score)
    }
    present <- replace(top > 0, members$row, TRUE)
    present[data$excluded] <- FALSE
    data.frame(
        source = factor(leader * present, seq_len(k), colnames(model$sources)),
        dominance = ifelse(top > 0, top / rowSums(sources), NA_real_),
        foldChange = ifelse(top > 0, .foldChange(sources, leader), NA_real_),
        score = score, noise = noise, turned = unname(turned),
        place = replace(seq_along(top), data$usable, sort(data$usable))
    )
}

# Between people S is too uncertain to rank by, so the members of a bundle or of
# a tissue's cell type come first, with a `score` of 1 or more. Else NULL.
.leadingMembers <- function(fit, model) {
    score <- if (.isTissueFit(fit)) {
        lapply(lengths(model$members), function(n) 1 + rev(seq_len(n)) / n)
    } else {
        model$sectors$closeness[model$sectors$chosen]
    }
    if (length(score) == 0L) {
        return(NULL)
    }
    members <- data.frame(
        row = unlist(model$members, use.names = FALSE),
        score = unlist(score, use.names = FALSE),
        source = rep(seq_along(score), lengths(score))
    )
    members <- members[order(-members$score), ]
    members[!duplicated(members$row), ]
}

# The rows of each source's markers, best first.
.topMarkers <- function(markers, n, minScore = 0) {
    ranked <- order(-markers$score, markers$place)
    ranked <- ranked[markers$score[ranked] >= minScore]
    lapply(split(ranked, markers$source[ranked]), utils::head, n)
}

.foldChange <- function(sources, leader) {
    top <- sources[cbind(seq_along(leader), leader)]
    ifelse(top > 0, top / .runnerUp(sources, leader), 0)
}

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
    nBest <- if (.isBundled(model)) .markersToAgree else n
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
    types <- .catalogueSources()
    types <- types[types$kind == "cell type", ]
    plain <- function(names) sub("([ ._]cell)?s?$", "", names)
    at <- match(plain(called), plain(types$source))
    found <- data.frame(name = types$source, types[c("kind", "lineage")])[at, ]
    matches <- if (anyNA(at)) .catalogueMatches(fit, k, markers = markers)
    if (!is.null(matches)) {
        matches$name <- ifelse(
            matches$tied, paste(matches$best, "or", matches$runnerUp),
            matches$best
        )
        open <- is.na(at) & matches$good
        found[open, ] <- matches[open, names(found)]
    }
    `rownames<-`(found, NULL)
}
