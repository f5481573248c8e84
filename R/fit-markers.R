# The weights of the markers settle within a few rounds.
.markerRounds <- 10L
# Added to each marker's variance, as a share of the median variance, so that no
# marker takes all the weight.
.markerRidge <- 0.3

.fitToMarkers <- function(data, k, control, compute) {
    prior <- control$prior
    members <- prior$markers
    turned <- .unmethylatedMarkers(data, members, k)
    depth <- .sampleDepth(data, control, k)
    depth$rowSums <- depth$totals^depth$power
    data$reading$depth <- if (any(depth$divisor != 1)) "remove" else "keep"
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
    for (round in seq_len(.markerRounds)) {
        centre <- drop(crossprod(relative, weights)) / sum(weights)
        variance <- rowMeans(sweep(relative, 2L, centre)^2) +
            .Machine$double.eps
        weights <- 1 / (variance +
            .markerRidge * stats::median(variance))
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
    blind <- .fitBlind(data, k, control, compute)$models[[1L]]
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

# The rows among known `markers` that are low in their source. Of two sources,
# a site that is low in one is high in the other, and counts as that.
.unmethylatedMarkers <- function(data, markers, k) {
    if (is.null(data$upperBound) || k < 3L) {
        return(integer())
    }
    sets <- lapply(markers, function(rows) {
        .orientSites(.readUsable(data, rows) / data$upperBound)
    })
    low <- lapply(sets, `[[`, "low")
    if (k == length(markers)) {
        # One source can hold over half, which shows in the sum of the shares.
        shares <- vapply(sets, `[[`, numeric(ncol(data$values)), "share")
        excess <- rowSums(shares) - 1
        misfit <- colSums(cbind(excess + 1 - 2 * shares, excess)^2)
        major <- which.min(misfit)
        if (major <= k) low[[major]] <- !low[[major]]
    }
    turned <- unlist(markers, use.names = FALSE)[unlist(low)]
    if (length(turned) > 0L) {
        .inform("scale", "{length(turned)} of the {length(unlist(low))} markers
            {cli::qty(length(turned))}{?was/were} taken to be unmethylated in
            {?its/their} source.")
    }
    turned
}

# The sites of one source rise or fall with its `share`, which is taken to be
# under a half on average. Those that fall are `low`.
.orientSites <- function(beta) {
    low <- svd(beta - rowMeans(beta), nu = 1L, nv = 0L)$u[, 1L] < 0
    share <- colMeans(abs(low - beta))
    if (mean(share) > 0.5) {
        return(list(low = !low, share = 1 - share))
    }
    list(low = low, share = share)
}

# Between people, S says less about a source than its bundle does.
.lacksRecipes <- function(model, control) {
    .isBundled(model) && !is.finite(control$upperBound) &&
        is.null(model$recipes)
}

# For each source, the `level` of its members per unit of it, and their
# `weights`: what it takes to find the source without the data at hand.
.memberRecipes <- function(data, model) {
    Map(function(rows, j) {
        x <- .scaleColumns(.readUsable(data, rows), model$sampleFactor)
        mean <- .markerMean(x)
        unit <- sum(mean$centre) / sum(model$mixing[, j] * model$sampleFactor)
        list(level = mean$level * unit, weights = mean$weights)
    }, model$members, seq_along(model$members))
}
