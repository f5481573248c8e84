# What speaks for each bundle, as a data frame with a row per bundle.
.bundleEvidence <- function(found, abundance, trials, problem) {
    profiles <- problem$points
    directions <- .unitColumns(profiles)
    centres <- .unitColumns(found$rays[-1L, , drop = FALSE])
    cosines <- crossprod(directions, centres)
    members <- lapply(found$members, `[[`, "features")
    constants <- .constants$suspects
    shared <- colMeans(cosines^2) - 1 / nrow(profiles)
    spread <- apply(log(abundance), 2L, stats::sd)
    faint <- shared > constants$broad & spread < constants$faint
    # Bounded features are searched from both ends, and so are all mirrored.
    twoSided <- !is.finite(problem$control$upperBound) &
        shared > 1 / nrow(profiles) &
        .mirroring(cosines) < constants$mirrored
    data.frame(
        coherence = vapply(seq_along(members), function(j) {
            stats::median(cosines[members[[j]], j])
        }, numeric(1)),
        gradient = faint | twoSided,
        slight = lengths(members) <= .constants$bundles$near,
        .bundleRecurrence(found$rays, .halvesOf(trials))
    )
}

# How many times further a bundle's opposite is from its nearest features than
# the bundle is from its own.
.mirroring <- function(cosines) {
    nCore <- .constants$bundles$near
    apply(cosines, 2L, function(own) {
        own <- sort(own)
        opposite <- 1 + mean(utils::head(own, nCore))
        opposite / (1 - mean(utils::tail(own, nCore)))
    })
}

# A bundle recurs in a half that has one nearer to it than halfway to any better
# bundle, or to the direction that all features share.
.bundleRecurrence <- function(rays, halves) {
    shape <- function(rays) .unitColumns(rays[-1L, , drop = FALSE])
    angles <- function(a, b) acos(pmin(pmax(crossprod(a, b), -1), 1))
    apart <- angles(shape(rays), shape(rays))
    apart[upper.tri(apart, diag = TRUE)] <- pi / 2
    reach <- apply(apart, 1L, min) / 2
    nearest <- lapply(halves, function(half) {
        off <- angles(shape(rays), shape(half))
        pairs <- cbind(seq_len(ncol(rays)), max.col(-off, "first"))
        cbind(off[pairs] < reach, angles(rays, half)[pairs])
    })
    means <- Reduce(`+`, nearest, matrix(0, ncol(rays), 2L)) /
        max(length(nearest), 1L)
    list(recurrence = means[, 1L], instability = means[, 2L])
}
