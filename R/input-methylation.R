# Methylation comes as beta values, as percent or as M-values.

.hasCpgNames <- function(values) {
    names <- rownames(values)[.someRows(seq_len(nrow(values)))]
    isProbe <- grepl("^(cg[0-9]{8}|ch\\.[0-9XY]+\\.)", names, useBytes = TRUE)
    isTRUE(mean(isProbe) > 0.5)
}

# Probes with values on both sides of zero, which are not centred.
.holdsMValues <- function(raw) {
    if (raw$found$range[[1L]] >= -1 || !.hasCpgNames(raw$values)) {
        return(FALSE)
    }
    sample <- .readRows(raw$values, .someRows(seq_len(nrow(raw$values))))
    raw$found$range[[2L]] <= .inputConstants$logTop[[2L]] &&
        is.null(.centring(sample, raw$found$columnSum))
}

# Sites lie on both sides of zero, and unlike logs of expression, about as far.
.looksLikeMValues <- function(sample) {
    level <- rowMeans(sample, na.rm = TRUE)
    .reachesBothEnds(1 / (1 + 2^-level)) && .differByFeature(sample) &&
        max(level) < min(.inputConstants$mValueReach, -2 * min(level))
}

.reachesBothEnds <- function(level) {
    width <- .inputConstants$endWidth
    min(mean(level < width), mean(level > 1 - width)) >=
        .inputConstants$endShare
}

.warnMValues <- function(name) {
    .warn(
        "scale", "{.arg {name}} looks like methylation M-values, which do not
        add up over the sources.", "Convert them to beta values with
        {.code valueType = \"M\"}.", "If they are centred logarithms of
        intensities instead, undo those with {.arg logBase}."
    )
}

# 1 for beta values, 100 for percent, and NULL for anything else.
.methylationBound <- function(data, sample, options) {
    type <- options$valueType
    if (type != "auto") {
        bound <- switch(type, beta = 1, M = 1, percent = 100)
        if (!is.null(bound) && !.liesWithin(data$range, bound)) {
            .abort("input", "{.arg valueType} is {.val {type}}, but the values
                run from {signif(data$range[[1L]], 3)} to
                {signif(data$range[[2L]], 3)}.")
        }
        return(bound)
    }
    if (!is.null(c(data$image, options$logBase, options$baseline))) {
        return(NULL)
    }
    bound <- if (.liesWithin(data$range, 1)) 1 else 100
    if (.liesWithin(data$range, bound) && .isBounded(data, sample, bound)) bound
}

.liesWithin <- function(range, bound, slack = .inputConstants$overshoot) {
    range[[1L]] >= -slack * bound && range[[2L]] <= (1 + slack) * bound
}

.isBounded <- function(data, sample, bound) {
    if (.hasCpgNames(sample)) {
        return(data$range[[2L]] > (1 - .inputConstants$endWidth) * bound ||
            bound == 1)
    }
    means <- data$totals[data$totals > 0]
    length(means) > 0L && nrow(sample) >= .inputConstants$minRowsForShape &&
        .liesWithin(data$range, bound, .inputConstants$roundingShare) &&
        max(means) < .inputConstants$evenMeans * min(means) &&
        .reachesBothEnds(rowMeans(sample, na.rm = TRUE) / bound)
}

# The bound of the sources, for a user who has set none.
.defaultBound <- function(data) {
    if (!is.null(data$upperBound) && data$reading$valueType == "auto") {
        .inform("scale", "The data look like methylation as
            {if (data$upperBound == 1) 'beta values' else 'percent'}, so the
            profiles are kept from 0 to {data$upperBound}. If they are not, set
            {.code valueType = \"linear\"}.")
    }
    data$upperBound %||% Inf
}

# `x` with the `turned` rows measured down from the data's upper bound.
.fromTheTop <- function(x, turned, data) {
    if (any(turned)) x[turned, ] <- pmax(data$upperBound - x[turned, ], 0)
    x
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

# Flags the sites whose lowest source stands further apart than their highest.
.unmethylatedSites <- function(sources, data) {
    if (is.null(data$upperBound) || ncol(sources) < 3L) {
        return(logical(nrow(sources)))
    }
    lead <- function(x) {
        leader <- max.col(x, "first")
        x[cbind(seq_along(leader), leader)] - .runnerUp(x, leader)
    }
    lead(-sources) > lead(sources)
}
