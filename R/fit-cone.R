# The refined method for designed mixtures, images and spots: the cone in each
# k's signal subspace, sharpened corners, and the k after which stability ends.

# Where a real component peaks, it makes up this share of a tenth of the
# features.
.leastSubstance <- 0.3
# A real corner stands this part as clear of the others as the clearest does.
.leastClearance <- 0.5

.fitCone <- function(data, candidates, control, compute) {
    problem <- .prepareCone(data, control, candidates, compute$nThreads)
    spectra <- .spectra(problem)
    cones <- .findCones(problem, compute$nThreads)
    choice <- .chooseK(problem, cones, spectra, compute)
    cones <- lapply(choice$cones, function(cone) {
        cone$surplus <- .surplusCorner(cone, spectra)
        cone$mixing <- .withMembersOwnPart(cone, problem)
        .toSampleSpace(cone, problem, data)
    })
    if (!is.null(problem$counts)) {
        cones <- .refineCones(cones, problem, data, compute$nThreads)
    }
    models <- lapply(cones, .coneModel, problem, data)
    notes <- .coneNotes(choice, models, spectra, control)
    # Noise bends too, and is no gradient.
    if (!"structure" %in% names(notes)) {
        notes <- c(notes, .noteGradient(problem, data, choice$k))
    }
    list(models = models, k = choice$k, table = choice$table, notes = notes)
}

.coneModel <- function(cone, problem, data) {
    judged <- .judgeCorners(cone, problem, data)
    noise <- mean(cone$noise) * sqrt(problem$nSamples)
    scaled <- .scaleCorners(cone$mixing, judged$counted, noise, problem)
    cone$mixing <- scaled$mixing
    strongest <- lapply(cone$members, function(own) {
        strong <- own$weights >= max(own$weights, 0) / 10
        own$features[strong][order(-own$weights[strong])]
    })
    .cornerModel(cone, problem, data, scaled$rowSums, c(judged, list(
        members = lapply(strongest, function(i) unique(problem$rows[i])),
        coherence = .cornerCoherence(cone$mixing, strongest, problem)
    )))
}

# The model of a `cone`, with any further columns of its `table`.
.cornerModel <- function(cone, problem, data, rowSums = NULL, table = list()) {
    steadiness <- cone[intersect(c("instability", "recurrence"), names(cone))]
    .largestFirst(.newModel(
        data, unname(cone$mixing), problem$sampleFactor,
        c(origin = "corner", steadiness, table), "signal",
        sectors = cone[
            c("rays", "size", "edges", "chosen", "error", "optimal")
        ],
        rowSums = rowSums
    ))
}

# Irregular noise bends the subspace, so there a corner also takes the part of
# its members that lies outside it.
.withMembersOwnPart <- function(cone, problem) {
    subspace <- problem$subspaces[[as.character(ncol(cone$mixing))]]
    outside <- vapply(seq_along(cone$members), function(j) {
        own <- cone$members[[j]]
        mean <- problem$points[, own$features, drop = FALSE] %*% own$weights
        inside <- subspace$basis %*% crossprod(subspace$basis, mean)
        along <- sum(inside * cone$mixing[, j])
        drop(mean - inside) * if (along > 0) 1 / along else 0
    }, numeric(nrow(cone$mixing)))
    .unitColumns(cone$mixing + subspace$irregularity * outside)
}

# The median correlation, across the samples, of a corner and its best members.
.cornerCoherence <- function(mixing, members, problem) {
    depth <- problem$depth$divisor
    basis <- problem$basis / (problem$sampleFactor * depth)
    vapply(seq_along(members), function(j) {
        best <- utils::head(members[[j]], 30L)
        own <- basis %*% problem$points[, best, drop = FALSE]
        stats::median(.correlation(own, mixing[, j, drop = FALSE] / depth))
    }, numeric(1))
}

# If the last direction of the subspace is noise, the corner that stands least
# clear of the others is one too many.
.surplusCorner <- function(cone, spectra) {
    k <- ncol(cone$mixing)
    spectrum <- spectra$byK[spectra$byK$k == k, ]
    if (k < 3L || spectra$nSamples < k + 2L ||
        spectrum$last > .noiseEdge(spectra) * spectrum$residual) {
        return(logical(k))
    }
    clearance <- vapply(seq_len(k), function(j) {
        sqrt(sum(qr.resid(qr(cone$mixing[, -j]), cone$mixing[, j])^2))
    }, numeric(1)) / cone$noise
    seq_len(k) == order(clearance)[[1L]] &
        clearance < .leastClearance * max(clearance)
}

# A design may well put a real source into one sample or one batch. So a suspect
# loses its share only if it is noise, or if few features have any of it.
.judgeCorners <- function(cone, problem, data) {
    edges <- cone$mixing
    evidence <- list(surplus = cone$surplus, recurrence = cone$recurrence)
    if (!problem$nonNegative || !is.null(data$image) ||
        min(data$totals) <= 0) {
        return(list(suspect = .suspects(edges[0L, ], data, evidence)))
    }
    weighted <- edges * problem$sampleFactor
    parts <- .cppProject(problem$someRows, weighted, 1L)$coefficients
    abundance <- edges / problem$depth$totals^problem$depth$power
    peaks <- max.col(t(abundance), "first")
    fitted <- tcrossprod(parts, weighted[peaks, , drop = FALSE])
    own <- .scaleColumns(parts, weighted[cbind(peaks, seq_along(peaks))])
    substance <- apply(own / fitted, 2L, stats::quantile, 0.9, na.rm = TRUE)
    evidence$slight <- !is.na(substance) &
        substance < .leastSubstance
    # An artefact's own part of the totals would hide how far it stands out.
    abundance <- edges / .totalsOf(edges, !evidence$slight, problem)
    suspect <- .suspects(abundance, data, evidence)
    lost <- !is.na(suspect) & (evidence$slight | evidence$surplus %||% FALSE)
    list(suspect = suspect, counted = .atLeastTwo(!lost))
}
