# The one path from markers to amounts. Bundles, known markers and the cell
# types of a tissue all take it, for a fit's own samples and for new ones.

# Added to each marker's variance, as a share of the median variance, so that no
# marker takes all the weight.
.markerRidge <- 0.3
# The mean of the markers is geometric above an offset and arithmetic below it.
# The offset is this share of their mean, plus this many times their least
# value, which in shallow data is one count.
.markerOffset <- c(mean = 0.5, least = 4)

# An edge is the markers of one source: their `rows`, their `baseline` without
# the source, their `levels` per unit of it, and their `weights`. `x` holds the
# markers' distances from the baseline, in samples of one depth. A marker that
# falls as its source rises, as an unmethylated site does, is `turned`.
.markerEdge <- function(rows, x, baseline = 0, turned = FALSE,
    weights = .agreementWeights(x)) {
    list(
        rows = rows, baseline = baseline, weights = weights,
        levels = rowMeans(abs(x), na.rm = TRUE) * (1 - 2 * turned)
    )
}

# Weighs markers by how closely they follow the rest, each relative to its own
# level. So a bright marker counts no more than a dim one that is as precise,
# and a wrong one hardly at all. A weight is about one over a relative variance.
.agreementWeights <- function(x) {
    level <- rowMeans(abs(x))
    seen <- level > 0
    relative <- x[seen, , drop = FALSE] / level[seen]
    weights <- sqrt(level[seen] / max(level))
    squares <- rowMeans(relative^2)
    # The weights settle within ten rounds.
    for (round in 1:10) {
        centre <- drop(crossprod(relative, weights)) / sum(weights)
        size <- mean(centre^2)
        apart <- squares - 2 * drop(relative %*% centre) / ncol(x) + size
        variance <- pmax(apart / max(size, .roundingError), .roundingError^2)
        weights <- 1 / (variance + .markerRidge * .middle(variance))
    }
    replace(level, seen, weights)
}

.rowReader <- function(data) {
    function(rows) unname(.readRows(data$values, rows))
}

# Samples by edges: the amounts in the samples that `read(rows)` gives.
.edgeAmounts <- function(edges, read) {
    rows <- unique(unlist(lapply(edges, `[[`, "rows")))
    x <- read(rows)
    do.call(cbind, lapply(edges, function(edge) {
        .edgeAmount(edge, x[match(edge$rows, rows), , drop = FALSE])
    }))
}

# A weighted mean on the asinh scale. No single marker can sway it, and low
# counts and values of either sign do not bias it. It is in proportion to the
# sample's depth, so it needs nothing but the sample's own markers. Those that
# are missing are left out.
.edgeAmount <- function(edge, x) {
    x <- x - edge$baseline
    weights <- edge$weights * (!is.na(x) & edge$levels != 0)
    total <- colSums(weights)
    average <- function(values) colSums(weights * values, na.rm = TRUE) / total
    relative <- x / edge$levels
    least <- .leastAboveZero(abs(x))
    offset <- .markerOffset[["mean"]] * average(abs(relative)) +
        .markerOffset[["least"]] * least / average(abs(edge$levels))
    amount <- offset * sinh(average(asinh(.scaleColumns(relative, 1 / offset))))
    ifelse(total > 0, replace(amount, least == Inf, 0), NA_real_)
}

# The `estimator` of a model whose sources are sums of edges, as the matrix of
# `loadings`, edges by sources, gives them. Amounts can be `signed`.
.markerEstimator <- function(edges, loadings, signed = FALSE) {
    list(kind = "markers", edges = edges, loadings = loadings, signed = signed)
}

# The rows of A for the samples whose edges have these `amounts`. A sample gets
# NA if it lacks all markers of a source, or has no signal in any marker.
.sourceAmounts <- function(estimator, amounts) {
    if (!estimator$signed) amounts <- pmax(amounts, 0)
    used <- rowSums(estimator$loadings) > 0
    mixing <- amounts[, used, drop = FALSE] %*%
        estimator$loadings[used, , drop = FALSE]
    replace(mixing, !(estimator$signed | rowSums(mixing) > 0) %in% TRUE, NA)
}
