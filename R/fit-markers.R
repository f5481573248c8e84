# The fit to known markers: each source's amount is a weighted mean of its
# markers, in the fit's own samples and in new ones alike.

# Added to each marker's variance, as a share of the median variance, so that no
# marker takes all the weight.
.markerRidge <- 0.3

.fitToMarkers <- function(data, k, control, compute) {
    prior <- control$prior
    depth <- .sampleDepth(data, control, k)
    sampleFactor <- .weightFactor(control, length(depth$divisor)) *
        min(depth$divisor) / depth$divisor
    turned <- .unmethylatedMarkers(data, prior$markers, k)
    known <- lapply(
        unname(prior$markers), .weighMarkers, data, sampleFactor, turned
    )
    edges <- vapply(known, `[[`, sampleFactor, "amount")
    rest <- if (k > ncol(edges)) {
        .remainingSources(data, edges, depth, k, control, compute)
    }
    edges <- cbind(edges, rest$edges)
    if (data$range[[1L]] >= 0) edges <- pmax(edges, 0)
    rowSums <- depth$totals^depth$power
    noise <- mean(vapply(known, `[[`, 0, "noise"))
    mixing <- .scaleToRowSums(edges, rowSums, noise, sampleFactor)
    if (isTRUE(prior$rest)) {
        mixing <- cbind(mixing[, 1L], rowSums(mixing[, -1L, drop = FALSE]))
        rest$members <- list(NULL)
    }
    colnames(mixing) <- make.unique(
        c(prior$names, .numbered("source", k)[-seq_along(prior$names)])
    )
    model <- .fitModel(data, mixing, sampleFactor, control, compute)
    model$rowSums <- rowSums
    model$members <- c(unname(prior$markers), rest$members)
    if (is.null(rest)) model$recipes <- .markerWeights(data, model, turned)
    model
}

# Weighs the markers of one source, each relative to its own `level`, by how
# closely they follow the rest. So a bright marker counts no more than a dim one
# that is as precise, and a wrong one hardly at all. Also returns the source's
# `amount` in the data, and the markers' typical relative `noise`.
.weighMarkers <- function(rows, data, sampleFactor, turned) {
    turned <- rows %in% turned
    x <- .fromTheTop(.readUsable(data, rows), turned, data)
    level <- drop(abs(x) %*% sampleFactor) / ncol(x)
    seen <- level > 0
    relative <- .scaleColumns(x[seen, , drop = FALSE], sampleFactor) /
        level[seen]
    weights <- sqrt(level[seen] / max(level))
    # The weights settle within ten rounds.
    for (round in 1:10) {
        centre <- drop(crossprod(relative, weights)) / sum(weights)
        variance <- rowMeans(sweep(relative, 2L, centre)^2) +
            .Machine$double.eps
        weights <- 1 / (variance + .markerRidge * stats::median(variance))
    }
    markers <- list(
        level = level, weights = replace(level, seen, weights), turned = turned,
        noise = sqrt(stats::median(variance) / mean(centre^2))
    )
    c(markers, list(amount = .markerAmount(x, markers)))
}

# A source's amount in each column of `x`, from the markers that are not NA.
.markerAmount <- function(x, markers) {
    weights <- markers$weights * (!is.na(x) & markers$level > 0)
    colSums(weights * (x / markers$level), na.rm = TRUE) / colSums(weights)
}

# Between people, S says less about a source than its bundle does.
.needsMarkerWeights <- function(model, control) {
    .isBundled(model) && !is.finite(control$upperBound) &&
        is.null(model$recipes)
}

# What a model keeps to find its sources in new samples, as its `recipes`: the
# weighed markers of each, with their levels per unit of the source.
.markerWeights <- function(data, model, turned = integer()) {
    Map(function(rows, total) {
        markers <- .weighMarkers(rows, data, model$sampleFactor, turned)
        unit <- sum(markers$amount * model$sampleFactor) / total
        c(list(level = markers$level * unit), markers[c("weights", "turned")])
    }, model$members, colSums(model$mixing * model$sampleFactor))
}

# The sources of a blind fit, without one that matches each known edge. If
# they are to be summed as the `rest`, the data choose their number.
.remainingSources <- function(data, known, depth, k, control, compute) {
    if (isTRUE(control$prior$rest)) k <- NULL
    control$method <- "refined"
    control$prior <- NULL
    data$reading$depth <- if (all(depth$divisor == 1)) "keep" else "remove"
    found <- .fitBlind(data, k, control, compute)
    sizes <- vapply(found$models, function(model) ncol(model$mixing), 0L)
    blind <- found$models[[match(found$k, sizes)]]
    cosine <- crossprod(
        .unitColumns(known / depth$divisor),
        .unitColumns(blind$mixing / depth$divisor)
    )
    rest <- setdiff(seq_len(found$k), .cppAssignment(-cosine))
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
    flip <- mean(share) > 0.5
    list(low = xor(low, flip), share = abs(flip - share))
}
