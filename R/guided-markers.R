.fitToMarkers <- function(data, k, control, compute) {
    prior <- control$prior
    problem <- .prepareRefined(data, control, k, compute$nThreads)
    known <- lapply(prior$markers, function(rows) {
        x <- .readUsable(data, rows)
        .markerEdge(.scaleColumns(x, problem$sampleFactor))
    })
    edges <- vapply(known, `[[`, numeric(ncol(data$values)), "direction")
    if (k > ncol(edges)) {
        edges <- cbind(edges, .remainingEdges(edges, problem, compute))
    }
    edges <- edges / (problem$sampleFactor / max(problem$sampleFactor))
    if (problem$nonNegative) edges <- pmax(edges, 0)
    noise <- mean(vapply(known, `[[`, numeric(1), "noise"))
    mixing <- .scaleToRowSums(
        edges, problem$rowSums, noise, problem$sampleFactor
    )
    blind <- .numbered("source", k)[-seq_along(prior$names)]
    colnames(mixing) <- make.unique(c(prior$names, blind))
    model <- .fitModels(
        data, list(mixing), problem$sampleFactor, control$upperBound, compute
    )[[1L]]
    c(model, problem["rowSums"])
}

# The spatial median of the markers' directions, by Weiszfeld's iteration, and
# their typical distance from it.
.markerEdge <- function(x) {
    features <- .unitRows(x)
    weights <- sqrt(features$weights)
    distance <- 1
    for (round in seq_len(30L)) {
        pull <- weights / pmax(distance, 1e-6)
        centre <- colSums(features$directions * pull) / sum(pull)
        distance <- sqrt(rowSums(sweep(features$directions, 2L, centre)^2))
    }
    list(direction = centre, noise = stats::median(distance))
}

# Of the blind fit's k corners, those that best complete the known edges.
.remainingEdges <- function(known, problem, compute) {
    cone <- .findCones(problem, compute$nThreads)[[1L]]
    corners <- problem$basis %*% cone$mixing
    rays <- t(problem$basis %*% cone$rays)
    errorWithout <- function(j) {
        basis <- cbind(known, corners[, -j, drop = FALSE])
        sum(cone$size * .cppProject(rays, basis, 1L)$angle)
    }
    while (ncol(known) + ncol(corners) > problem$k) {
        errors <- vapply(seq_len(ncol(corners)), errorWithout, numeric(1))
        corners <- corners[, -which.min(errors), drop = FALSE]
    }
    corners
}
