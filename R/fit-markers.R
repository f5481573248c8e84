# The fit to known markers. Each list is an edge, and the edges are scaled to
# add up to the samples' totals.

.fitToMarkers <- function(data, prior, k, control, compute) {
    depth <- .sampleDepth(data, control, k)
    sampleFactor <- .factorsForDepth(depth$divisor, control)
    turned <- .unmethylatedMarkers(data, prior$markers, k)
    edges <- lapply(
        unname(prior$markers), .knownEdge, turned, data, sampleFactor
    )
    precision <- vapply(edges, function(edge) stats::median(edge$weights), 0)
    noise <- mean(1 / sqrt(precision * (1 + .markerRidge)))
    if (k > length(edges)) {
        asked <- if (!isTRUE(prior$rest)) k
        edges <- c(edges, .remainingEdges(
            data, edges, depth, asked, sampleFactor, control, compute
        ))
    }
    # The rest is the sum of the edges that were found blind.
    source <- pmin(seq_along(edges), k)
    signed <- data$range[[1L]] < 0
    amounts <- .edgeAmounts(edges, .rowReader(data))
    own <- pmax(.zeroFilled(amounts), if (signed) -Inf else 0)
    rowSums <- depth$totals^depth$power
    scaled <- .scaleToRowSums(own, rowSums, noise, sampleFactor)
    scale <- colSums(abs(scaled)) /
        pmax(colSums(abs(own)), .Machine$double.xmin)
    estimator <- .markerEstimator(edges, diag(k)[source, ] * scale, signed)
    mixing <- .sourceAmounts(estimator, amounts)
    mixing <- .withoutAbsent(mixing, data, "sources' markers")
    colnames(mixing) <- make.unique(
        c(prior$names, .numbered("source", k)[-seq_along(prior$names)])
    )
    members <- lapply(split(lapply(edges, `[[`, "rows"), source), unlist)
    .newModel(
        data, mixing, sampleFactor * !is.na(mixing[, 1L]),
        list(origin = "markers", members = lapply(unname(members), unique)),
        "signal", estimator,
        rowSums = rowSums
    )
}

# The edge of some `rows`, of which those among the `turned` are low in it.
.knownEdge <- function(rows, turned, data, sampleFactor) {
    turned <- rows %in% turned
    x <- .fromTheTop(.readUsable(data, rows), turned, data)
    baseline <- if (any(turned)) turned * data$upperBound else 0
    .markerEdge(rows, .scaleColumns(x, sampleFactor), baseline, turned)
}

# The edges of a blind fit's sources, without one that matches each `known`
# edge. If `k` is NULL, the data choose their number.
.remainingEdges <- function(data, known, depth, k, sampleFactor, control,
    compute) {
    control$method <- "refined"
    data$reading$depth <- if (all(depth$divisor == 1)) "keep" else "remove"
    found <- .fitBlind(data, k, control, compute)
    sizes <- vapply(found$models, function(model) ncol(model$mixing), 0L)
    blind <- found$models[[match(found$k, sizes)]]
    perDepth <- function(x) .zeroFilled(x) / depth$divisor
    cosine <- crossprod(
        .unitColumns(perDepth(.edgeAmounts(known, .rowReader(data)))),
        .unitColumns(perDepth(blind$mixing))
    )
    lapply(setdiff(seq_len(found$k), .cppAssignment(-cosine)), function(j) {
        rows <- blind$table$members[[j]]
        falls <- if (!is.null(data$upperBound)) {
            x <- t(.readUsable(data, rows))
            .correlation(x, perDepth(blind$mixing[, j, drop = FALSE])) < 0
        }
        .knownEdge(rows, rows[falls], data, sampleFactor)
    })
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
