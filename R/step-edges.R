# The cones that the C++ core finds, for the classic method and the cone search.
# A prepared problem holds the candidates `k`, the `control`, the `points` with
# one column per feature, and the `sampleFactor` by which each sample was
# multiplied.

# The cones of those k that have enough edges, named by k.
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

.modelFields <- function(cone) {
    list(
        mixing = cone$mixing, instability = cone$instability,
        recurrence = cone$recurrence,
        sectors = cone[c("rays", "size", "edges", "chosen", "error", "optimal")]
    )
}

.warnUnproved <- function(k, where = "") {
    .warn(
        "budget", "The search for the best edges ran out of budget {where}at k =
        {k}, so the best subset found is not proved optimal.",
        "Raise {.arg maxEvaluations}, or use fewer sectors."
    )
}
