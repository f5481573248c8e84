# The edges of the cones that the C++ core finds, and the length of each.

# The pull towards equal shares is this many times the edges' squared noise, up
# to a limit.
.pullPerNoise <- 6
.strongestPull <- 0.1
# It fades fast for a source with less signal than this part of the mean, so
# that a rare one stays rare.
.rareSignal <- 0.6

# The cones of those k that have enough edges, named by k. The `problem` holds
# the candidates `k`, the `control`, the `points` with one column per feature,
# and the `sampleFactor` by which each sample was multiplied.
.findCones <- function(problem, nThreads) {
    cones <- .cppFitCones(problem, .drawSeeds(), nThreads)
    names(cones) <- problem$k
    found <- Filter(function(cone) length(cone$chosen) > 0L, cones)
    if (length(found) == 0L) {
        .refuseK(max(1L, length(cones[[1L]]$edges)), problem$k[[1L]])
    }
    proved <- vapply(found, `[[`, NA, "optimal")
    if (!all(proved)) .warnUnproved(names(found)[!proved])
    found
}

.refuseK <- function(nEdges, k) {
    .abort(
        "k", "The data's cone has only {nEdges} edge{?s}, too few for {k}
        sources.",
        if (nEdges == 1L) {
            "All features point the same way, so there is no mixture structure:
            the samples do not differ in composition."
        } else {
            "Choose a smaller k."
        }
    )
}

.toSampleSpace <- function(cone, problem, data) {
    convert <- function(rays) {
        if (!is.null(problem$basis)) rays <- problem$basis %*% rays
        rays / (problem$sampleFactor / max(problem$sampleFactor))
    }
    cone$rays <- .unitColumns(convert(cone$rays))
    edges <- convert(cone$mixing)
    # Pure features of non-negative data are non-negative, so the edges are.
    if (data$range[[1L]] >= 0) edges <- pmax(edges, 0)
    cone$mixing <- .unitColumns(edges)
    cone
}

.warnUnproved <- function(k, where = "") {
    .warn(
        "budget", "The search for the best edges ran out of budget {where}at k =
        {k}, so the best subset found is not proved optimal.",
        "Raise {.arg maxEvaluations}, or use fewer sectors."
    )
}

# The paper's rule: every source has the same sum. Keeping the rows of A near
# one leaves S in the units of the data.
.scaleToEqualSums <- function(edges, sums) {
    sums <- if (any(sums > 0)) sums / max(sums) else sums + 1
    mixing <- .scaleColumns(edges, pmax(sums, .Machine$double.eps))
    mixing / mean(rowSums(abs(mixing)))
}

# The lengths d that bring the rows of A closest to `rowSums`, with a penalty of
# -log(d) on each. The penalty keeps every source's share above zero, and draws
# the shares together where the edges, whose entries have the relative error
# `noise`, do not settle them. It is multiplied by each source's `claim`.
.scaleToRowSums <- function(edges, rowSums, noise, sampleFactor, claim = 1) {
    weighted <- .unitColumns(edges * sampleFactor)
    target <- if (any(rowSums != 0)) rowSums * sampleFactor else weighted[, 1L]
    pull <- pmax(claim * min(.pullPerNoise * noise^2, .strongestPull), 1e-9)
    lengths <- .barrierFit(
        weighted, .unitColumns(as.matrix(target)), pull / ncol(edges)^2
    )
    mixing <- .scaleColumns(weighted, lengths) /
        (sampleFactor / max(sampleFactor))
    mixing / mean(rowSums(abs(mixing)))
}

# Only the sources that are `counted` make up the whole. The others keep a
# column, so that they can be fitted.
.scaleCorners <- function(edges, counted, noise, problem) {
    counted <- counted %||% rep(TRUE, ncol(edges))
    rowSums <- .totalsOf(edges, counted, problem)
    own <- .scaleToRowSums(edges, problem$depth$totals, 0, problem$sampleFactor)
    signal <- colSums(abs(own) * problem$sampleFactor)[counted]
    claim <- pmin(signal / mean(signal) / .rareSignal, 1)^4
    scaled <- .scaleToRowSums(
        edges[, counted], rowSums, noise, problem$sampleFactor, claim
    )
    mixing <- edges * min(colSums(abs(scaled)) / colSums(abs(edges[, counted])))
    mixing[, counted] <- scaled
    list(mixing = mixing, rowSums = rowSums)
}

# What the sources that are `counted` should sum to in each sample.
.totalsOf <- function(edges, counted, problem) {
    totals <- problem$depth$totals
    if (any(counted) && !all(counted)) {
        own <- .scaleToRowSums(edges, totals, 0, problem$sampleFactor)
        part <- rowSums(own[, counted, drop = FALSE]) / rowSums(own)
        totals <- totals * pmax(part, .Machine$double.eps, na.rm = TRUE)
    }
    totals^problem$depth$power
}

# Minimises |basis d - target|^2 / 2 - penalty * sum(log(d)) by Newton's method.
.barrierFit <- function(basis, target, penalty) {
    gram <- crossprod(basis) + diag(1e-12, ncol(basis))
    products <- drop(crossprod(basis, target))
    d <- rep(1 / ncol(basis), ncol(basis))
    for (iteration in seq_len(200L)) {
        # The step is relative to d, which keeps the system well scaled.
        step <- solve(
            gram * tcrossprod(d) + diag(penalty, length(d)),
            penalty + d * drop(products - gram %*% d),
            tol = 0
        )
        d <- d * (1 + step / max(1, -2 * min(step)))
        if (max(abs(step)) < 1e-10) break
    }
    d
}
