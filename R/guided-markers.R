.fitToMarkers <- function(data, k, control, compute) {
    prior <- control$prior
    members <- prior$markers
    turned <- .unmethylatedMarkers(data, members, k)
    rough <- .markerEdges(data, members, .roughDepth(data, control), turned)
    depth <- .depthGivenEdges(data, rough$edges, control)
    known <- .markerEdges(data, members, depth$divisor, turned)
    edges <- known$edges
    if (k > ncol(edges)) {
        rest <- .remainingSources(
            data, edges, depth$divisor, k, control, compute
        )
        edges <- cbind(edges, rest$edges)
        members <- c(members, rest$members)
    }
    if (data$range[[1L]] >= 0) edges <- pmax(edges, 0)
    sampleFactor <- .weightFactor(control, nrow(edges)) *
        min(depth$divisor) / depth$divisor
    mixing <- .scaleToRowSums(edges, depth$rowSums, known$noise, sampleFactor)
    blind <- .numbered("source", k)[-seq_along(prior$names)]
    colnames(mixing) <- make.unique(c(prior$names, blind))
    model <- .fitModel(data, mixing, sampleFactor, control, compute)
    model$rowSums <- depth$rowSums
    model$members <- unname(members)
    if (k == length(prior$names) && length(turned) == 0L) {
        model$recipes <- .memberRecipes(data, model)
    }
    model
}

# The `edges` of the sets of `markers`, and their typical relative `noise`.
.markerEdges <- function(data, markers, depth, turned) {
    means <- lapply(markers, function(rows) {
        x <- .fromTheTop(.readUsable(data, rows), rows %in% turned, data)
        .markerMean(.scaleColumns(x, 1 / depth))
    })
    list(
        edges = depth * vapply(means, `[[`, numeric(length(depth)), "centre"),
        noise = mean(vapply(means, `[[`, numeric(1), "noise"))
    )
}

# The mean of the markers, each relative to its own level, and weighted by how
# closely it follows the rest. So a bright marker counts no more than a dim one
# that is as precise, and a wrong one hardly at all.
.markerMean <- function(x) {
    level <- rowMeans(abs(x))
    relative <- x[level > 0, , drop = FALSE] / level[level > 0]
    weights <- sqrt(level[level > 0] / max(level))
    for (round in seq_len(.scaleConstants$markerRounds)) {
        centre <- drop(crossprod(relative, weights)) / sum(weights)
        variance <- rowMeans(sweep(relative, 2L, centre)^2) +
            .Machine$double.eps
        weights <- 1 / (variance +
            .scaleConstants$markerRidge * stats::median(variance))
    }
    list(
        centre = centre, level = level,
        weights = replace(level, level > 0, weights),
        noise = sqrt(stats::median(variance) / mean(centre^2))
    )
}

# The sources of a blind fit, without the one nearest to each known edge.
.remainingSources <- function(data, known, depth, k, control, compute) {
    control$method <- "refined"
    control$prior <- NULL
    blind <- .model(.fitBlind(data, k, control, compute), k)
    cosine <- crossprod(
        .unitColumns(known / depth), .unitColumns(blind$mixing / depth)
    )
    rest <- seq_len(k)
    for (step in seq_len(ncol(known))) {
        nearest <- arrayInd(which.max(cosine), dim(cosine))
        cosine[nearest[[1L]], ] <- cosine[, nearest[[2L]]] <- -Inf
        rest <- setdiff(rest, nearest[[2L]])
    }
    list(
        edges = blind$mixing[, rest, drop = FALSE],
        members = blind$members[rest] %||% vector("list", length(rest))
    )
}
