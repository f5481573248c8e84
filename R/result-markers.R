# Standard errors taken off a marker's fold change.
.markerErrors <- 2

# Only the refined method judges its sources as it finds them.
.suspectsOf <- function(model, data) {
    judgeable <- is.null(data$image) && !anyNA(model$mixing) &&
        is.null(.obstacleToShares(model$mixing))
    model$suspect %||% .suspects(
        if (judgeable) .abundanceOf(model) else model$mixing[0L, ], data, list()
    )
}

.markerScores <- function(fit, k) {
    model <- .model(fit, k)
    scaled <- .scaledModel(.fitData(fit), model)
    noise <- .featureNoise(.fitData(fit), model, scaled)
    bundled <- .bundledMarkers(model)
    turned <- .unmethylatedSites(model$sources, .fitData(fit))
    turned[bundled$row] <- FALSE
    sources <- .fromTheTop(unname(model$sources), turned, .fitData(fit))
    leader <- max.col(sources, "first")
    leader[bundled$row] <- bundled$source
    top <- sources[cbind(seq_along(leader), leader)]
    margin <- .markerErrors * outer(noise, scaled$errorPerNoise)
    sure <- pmax(top - margin[cbind(seq_along(leader), leader)], 0)
    score <- ifelse(sure > 0, sure / .runnerUp(sources + margin, leader), 0)
    present <- ifelse(top > 0, 1L, NA_integer_)
    if (!is.null(bundled)) {
        score <- replace(1 - 1 / (1 + score), bundled$row, bundled$closeness)
        present[bundled$row] <- 1L
    }
    present[.fitData(fit)$excluded] <- NA_integer_
    data.frame(
        source = factor(leader * present, seq_len(k), colnames(model$sources)),
        dominance = ifelse(top > 0, top / rowSums(sources), NA_real_),
        foldChange = ifelse(top > 0, .foldChange(sources, leader), NA_real_),
        score = score, noise = noise, turned = unname(turned)
    )
}

# The members of a model's bundles, each with the source that it is closest to.
.bundledMarkers <- function(model) {
    closeness <- model$sectors$closeness[model$sectors$chosen]
    if (is.null(closeness)) {
        return(NULL)
    }
    members <- data.frame(
        row = unlist(model$members), closeness = unlist(closeness),
        source = rep(seq_along(closeness), lengths(closeness))
    )
    members <- members[order(-members$closeness), ]
    members[!duplicated(members$row), ]
}

# The rows of each source's markers, best first.
.topMarkers <- function(markers, n, minScore = 0) {
    ranked <- order(markers$score, decreasing = TRUE)
    ranked <- ranked[markers$score[ranked] >= minScore]
    lapply(split(ranked, markers$source[ranked]), utils::head, n)
}

.foldChange <- function(sources, leader) {
    top <- sources[cbind(seq_along(leader), leader)]
    ifelse(top > 0, top / .runnerUp(sources, leader), 0)
}
