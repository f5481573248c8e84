# What could be wrong with a model's amounts. An error model has:
#   amounts   samples x sources, on one depth
#   relative  per source, the log-scale error that differs between samples
#   absolute  samples x sources, an error that an absent source has as well
#   scale     the covariance of the log factors that all samples share
#   df        the degrees of freedom behind `relative` and `absolute`
.errorModel <- function(fit, k) {
    model <- .model(fit, k)
    errors <- if (.scaledByTotals(fit)) {
        .errorsFromMarkers(fit, k)
    } else {
        .errorsFromReference(model, .fitData(fit), .fitControl(fit)$prior)
    }
    if (is.null(model$calibration)) errors else .afterCalibration(errors, model)
}

# Markers scatter about their source. What they do on their own averages out,
# but what they do together, as between people, does not: it shows in amounts
# that fail to add up, and that tells how large a part of the scatter it is.
.errorsFromMarkers <- function(fit, k) {
    model <- .model(fit, k)
    closure <- .closure(model, .fitData(fit))
    amounts <- pmax(model$mixing, 0) * model$sampleFactor
    markers <- .markerAngles(fit, k)
    scatter <- markers["scatter", ]
    # One source's few markers say little, so all sources have a say in each.
    pooled <- (scatter^2 + mean(scatter^2)) / 2 + .Machine$double.eps
    shared <- if (closure$df < 2L) {
        1
    } else {
        closure$left / sum(colMeans(closure$amounts^2) * pooled)
    }
    # An edge that is tilted towards the others still adds up, with a wrong
    # factor.
    leverage <- stats::hat(amounts, intercept = FALSE)
    constants <- .scaleConstants
    # The more features make up an edge, the less it is tilted. Their errors
    # are partly shared, so the gain is less than that of a mean.
    sizes <- if (is.null(model$members)) {
        constants$witnesses
    } else {
        pmax(lengths(model$members), 1L)
    }
    tilt <- sqrt(constants$witnesses / sizes) * (
        (constants$cornerError * scatter)^2 * mean(leverage) +
            (constants$offsetError * markers["offset", ])^2)
    spread <- outer(leverage / mean(leverage), tilt * colMeans(amounts^2))
    list(
        amounts = amounts, relative = sqrt(shared * pooled),
        absolute = sqrt(spread),
        scale = .scaleCovariance(closure) +
            diag(tilt / .scaleConstants$edgeAngle^2, k),
        df = closure$df + .scaleConstants$noisePriorDf
    )
}

# For each source, in radians: the `scatter` of its markers about it, and their
# `offset` towards or away from the other sources. The features that made an
# edge are bound to agree with it, so markers are chosen afresh. That fails if
# there are too many sources to tell apart, and the tighter set is the judge.
.markerAngles <- function(fit, k) {
    model <- .model(fit, k)
    data <- .fitData(fit)
    markers <- .markerScores(fit, k)
    markers$source[markers$turned] <- NA
    fresh <- .topMarkers(markers, .scaleConstants$witnesses)
    edges <- .unitColumns(model$mixing * model$sampleFactor)
    span <- qr(edges)
    angles <- function(rows, edge) {
        rows <- intersect(rows, data$usable)
        # Without markers that could disagree, an edge could point anywhere.
        if (length(rows) < 2L) {
            return(c(1, 0))
        }
        apart <- .unitColumns(t(.readUsable(data, rows)) * model$sampleFactor) -
            edge
        offset <- qr.fitted(span, apply(apart, 1L, stats::median))
        c(stats::median(sqrt(colSums(apart^2))), sqrt(sum(offset^2)))
    }
    vapply(seq_len(k), function(j) {
        sets <- list(fresh[[j]], model$members[[j]])
        both <- vapply(sets, angles, numeric(2), edges[, j])
        both[, which.min(both[1L, ])]
    }, c(scatter = 0, offset = 0))
}
