# A real component makes this part of a tenth of the features where it peaks.
# Its corner stands this part as clear of the rest as the best.
.suspectSubstance <- 0.3
.suspectClearance <- 0.5

# The refined method for designed mixtures and images: the cone in each k's
# signal subspace, sharpened corners, and the k after which stability ends.
.fitCone <- function(data, candidates, control, compute) {
    problem <- .prepareCone(data, control, candidates, compute$nThreads)
    cones <- .findCones(problem, compute$nThreads)
    spectra <- .spectra(problem)
    choice <- .chooseK(problem, cones, spectra, compute)
    models <- lapply(choice$cones, .coneModel, problem, spectra, data)
    list(
        models = models, k = choice$k, table = choice$table,
        doubts = c(
            .doubtCone(choice, models, spectra, "refined"),
            .doubtGradient(problem, data, choice$k)
        )
    )
}

.coneModel <- function(cone, problem, spectra, data) {
    evidence <- list(
        surplus = .surplusCorner(cone, spectra), recurrence = cone$recurrence
    )
    cone$mixing <- .withMembersOwnPart(cone, problem)
    coherence <- .cornerCoherence(cone, problem)
    cone <- .toSampleSpace(cone, problem, data)
    judged <- .judgeCorners(cone$mixing, evidence, problem, data)
    noise <- mean(cone$noise) * sqrt(problem$nSamples)
    scaled <- .scaleCorners(cone$mixing, judged$counted, noise, problem)
    cone$mixing <- scaled$mixing
    members <- lapply(cone$members, function(own) {
        strong <- own$weights >= max(own$weights, 0) / 10
        unique(problem$rows[own$features[strong][order(-own$weights[strong])]])
    })
    .orderedModel(data, problem$sampleFactor, c(
        .modelFields(cone), judged,
        list(rowSums = scaled$rowSums, members = members, coherence = coherence)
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

# The median correlation, across the samples, of a corner's members with it.
.cornerCoherence <- function(cone, problem) {
    inSamples <- function(x) problem$basis %*% x / problem$noiseFactor
    vapply(seq_along(cone$members), function(j) {
        own <- cone$members[[j]]
        best <- utils::head(order(-own$weights), .surroundingRank)
        members <- problem$points[, own$features[best], drop = FALSE]
        stats::median(
            .correlation(inSamples(members), inSamples(cone$mixing[, j]))
        )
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
        clearance < .suspectClearance * max(clearance)
}

# A design may well put a real source into one sample or one batch. So a suspect
# loses its share only if it is noise, or if few features have any of it.
.judgeCorners <- function(edges, evidence, problem, data) {
    if (!problem$nonNegative || !is.null(data$image) ||
        min(problem$totals) <= 0) {
        return(list(suspect = .suspects(edges[0L, ], data, evidence)))
    }
    weighted <- edges * problem$sampleFactor
    parts <- .cppProject(problem$someRows, weighted, 1L)$coefficients
    abundance <- edges / problem$totals^problem$depthPower
    peaks <- max.col(t(abundance), "first")
    fitted <- tcrossprod(parts, weighted[peaks, , drop = FALSE])
    own <- .scaleColumns(parts, weighted[cbind(peaks, seq_along(peaks))])
    substance <- apply(own / fitted, 2L, stats::quantile, 0.9, na.rm = TRUE)
    evidence$slight <- !is.na(substance) &
        substance < .suspectSubstance
    # An artefact's own part of the totals would hide how far it stands out.
    abundance <- edges / .totalsOf(edges, !evidence$slight, problem)
    suspect <- .suspects(abundance, data, evidence)
    lost <- !is.na(suspect) & (evidence$slight | evidence$surplus)
    list(suspect = suspect, counted = .atLeastTwo(!lost))
}
