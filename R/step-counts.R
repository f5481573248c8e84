# Shallow counts, such as spots of tissue: how far the data are such, and the
# refinement of a cone under their likelihood.

# Counts per sample, over the root of the number of values in the matrix. Up to
# the first the data are wholly shallow, and from the second not at all. Spots
# of tissue mostly have under 30, and bulk samples several hundred or more.
.shallowDepths <- c(50, 200)
# With fewer samples, the likelihood fits the noise and stretches the shares.
.countSamples <- 50
# The features that vary most beyond counting noise. More only add noise.
.countFeatures <- 500L

# From some rows `x` of the distinct samples: the `unit` that acts as one count
# in each, and a `weight` from 0 to 1 for how far counting noise limits the fit.
.shallowness <- function(data, x, control) {
    totals <- data$totals[data$distinct] / .magnitude(data)
    couldBeCounts <- data$range[[1L]] >= 0 && is.null(data$image) &&
        !is.finite(control$upperBound) && min(totals) > 0 &&
        min(dim(x)) > .usualSources
    if (!couldBeCounts) {
        return(list(weight = 0))
    }
    steps <- if (data$range[[1L]] == 0) .countSteps(x) else 1
    x <- .scaleColumns(.someOf(x, .enoughRows / 2), rep_len(1 / steps, ncol(x)))
    totals <- totals / steps
    some <- .spreadOut(seq_along(totals), 2L * .mostAxes)
    unit <- .countUnit(x[, some], totals[some])
    depth <- mean(totals) / unit / sqrt(length(data$usable)) / sqrt(ncol(x))
    limits <- log(.shallowDepths)
    weight <- (limits[[2L]] - log(depth)) / diff(limits)
    enough <- min(ncol(x) / .countSamples, 1)^2
    list(weight = min(max(weight, 0), 1) * enough, unit = unit * steps)
}

# Counts per million hide each sample's depth. Its least value, if several
# features share it, is still one count, and gives the depth back.
.countSteps <- function(x) {
    least <- .leastAboveZero(x)
    ties <- colSums(x == rep(least, each = nrow(x)))
    if (all(ties > 1L)) least / mean(least) else 1
}

# The variance that the main directions leave has a constant part, a part that
# grows like the mean, as for counts, and one that grows like its square. This
# is the factor of the second part, less what may be the first clipped at zero.
.countUnit <- function(x, totals) {
    deviations <- .countDeviations(x, totals)
    varied <- .cppRowSquares(deviations) > 0
    if (sum(varied) <= .usualSources) {
        return(0)
    }
    deviations <- deviations[varied, ]
    level <- rowMeans(x)[varied]
    nAxes <- min(ncol(x) %/% 2L, .usualSources - 1L)
    axes <- .plainAxes(deviations, nAxes, alike = TRUE)$vectors
    left <- deviations - tcrossprod(deviations %*% axes, axes)
    variance <- .cppRowSquares(left) / (ncol(x) - nAxes - 1L)
    # Rounding must not part equal counts in one unit and not in another.
    bin <- rank(signif(level / max(level), 9L)) / length(level)
    bin <- ceiling(bin * log2(length(level)))
    sizes <- rle(sort(bin))$lengths
    inBins <- function(values, p) {
        values[order(bin, values)][cumsum(sizes) - floor(sizes * (1 - p))]
    }
    # Counting noise is a floor, which many features rise above.
    least <- inBins(variance / level, 0.25) / mean(level)
    terms <- outer(inBins(level / mean(level), 0.5), -1:1, `^`) /
        pmax(least, .Machine$double.eps)
    parts <- .nnls(terms, rep(1, nrow(terms)))
    if (parts[[2L]] > 0) mean(level) * parts[[2L]]^2 / sum(parts[1:2]) else 0
}

# Deviations from a common profile, with the same counting noise in all samples.
.countDeviations <- function(x, totals) {
    depth <- totals / mean(totals)
    .scaleColumns(x - tcrossprod(rowMeans(x), depth), 1 / sqrt(depth))
}

# The rows of `x` that say most of the sources, in counts.
.informativeCounts <- function(x, unit) {
    x <- .scaleColumns(x, rep_len(1 / unit, ncol(x)))
    depth <- (colSums(x) + 1) / mean(colSums(x) + 1)
    sums <- rowSums(x)
    dispersion <- .rowProducts(x, 1 / sqrt(depth)) / sums - sums / ncol(x)
    best <- utils::head(order(-dispersion, na.last = NA), .countFeatures)
    x[best, , drop = FALSE]
}

# The pure features at a corner have few counts each, so every informative
# feature gets a say: each cone starts a quasi-Poisson fit, and its edges
# move towards the result as far as the data are shallow.
.refineCones <- function(cones, problem, data, nThreads) {
    weight <- problem$control$search$shallow
    distinct <- data$distinct
    totals <- data$totals / mean(data$totals)
    trust <- .weightFactor(problem$control, length(totals))[distinct]^2
    counts <- .scaleColumns(problem$counts, trust)
    toShares <- function(x) {
        x <- x / totals
        .scaleColumns(x, 1 / pmax(colMeans(x), .Machine$double.xmin))
    }
    starts <- lapply(cones, function(cone) {
        # Noisy corners give every sample some of each source, which squaring
        # undoes. But a source that starts at zero would stay there.
        shares <- toShares(cone$mixing)[distinct, , drop = FALSE]^2 + 0.1
        proportions(shares, 1L) * (colSums(counts) + 1)
    })
    Map(function(cone, amounts) {
        refined <- amounts * problem$control$search$unit / trust
        refined <- refined[match(data$firstCopy, distinct), ]
        cone$mixing <- .unitColumns(totals * (
            (1 - weight) * toShares(cone$mixing) + weight * toShares(refined)
        ))
        cone$noise <- (1 - weight) * cone$noise
        # What was learnt of the corners no longer holds for these edges.
        stale <- if (weight > 0.5) c("surplus", "recurrence", "instability")
        cone[setdiff(names(cone), stale)]
    }, cones, .cppRefineAmounts(counts, starts, nThreads))
}
