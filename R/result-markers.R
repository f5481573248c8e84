# How well each feature marks a source of a result.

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
    members <- .leadingMembers(model)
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
.leadingMembers <- function(model) {
    scores <- model$table$scores
    if (all(lengths(scores) == 0L)) {
        return(NULL)
    }
    members <- data.frame(
        row = unlist(model$table$members), score = unlist(scores),
        source = rep(seq_along(scores), lengths(scores))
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
