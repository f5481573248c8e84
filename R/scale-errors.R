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
    tilt <- (.scaleConstants$cornerError * scatter)^2 * mean(leverage) +
        markers["offset", ]^2
    spread <- outer(leverage / mean(leverage), tilt * colMeans(amounts^2))
    list(
        amounts = amounts, relative = sqrt(shared * pooled),
        absolute = sqrt(spread),
        scale = .scaleCovariance(closure) + diag(tilt, k),
        df = closure$df + .scaleConstants$noisePriorDf
    )
}

# For each source, in radians: the `scatter` of its best markers about it, and
# their `offset` towards or away from the other sources. They are chosen afresh,
# as the features that made an edge are bound to agree with it.
.markerAngles <- function(fit, k) {
    model <- .model(fit, k)
    data <- .fitData(fit)
    markers <- .topMarkers(.markerScores(fit, k), .scaleConstants$witnesses)
    edges <- .unitColumns(model$mixing * model$sampleFactor)
    span <- qr(edges)
    vapply(seq_len(k), function(j) {
        rows <- intersect(markers[[j]], data$usable)
        # A source that leads in no feature could point anywhere.
        if (length(rows) == 0L) {
            return(c(1, 0))
        }
        apart <- .unitColumns(t(.readUsable(data, rows)) * model$sampleFactor) -
            edges[, j]
        offset <- qr.fitted(span, apply(apart, 1L, stats::median))
        c(stats::median(sqrt(colSums(apart^2))), sqrt(sum(offset^2)))
    }, c(scatter = 0, offset = 0))
}

# The fits by all features and by the markers go wrong in different ways, so
# their disagreement measures the error. What misleads both grows with the
# signal that is left over, and with the mismatch of the platforms.
.errorsFromReference <- function(model, data, prior) {
    fits <- .fitReference(data, prior$rows, prior$sources, prior$precision)
    amounts <- prop.table(model$mixing, 1L)
    broad <- prop.table(fits$broad, 1L)
    narrow <- prop.table(fits$narrow, 1L)
    means <- function(x) colMeans(x, na.rm = TRUE) + .Machine$double.eps
    ratio <- means(broad) / means(narrow)
    apart <- means((broad - .scaleColumns(narrow, ratio))^2)
    mismatch <- stats::median(fits$mismatch, na.rm = TRUE)
    platform <- mismatch * min(mismatch / .scaleConstants$poorMismatch, 1)
    shift <- sum(means(amounts) * pmin(log(ratio)^2, 1))
    lacking <- mean(.beyondReference(data, prior, fits$narrow), na.rm = TRUE)
    level <- mean(log(rowSums(fits$broad) / rowSums(fits$narrow)), na.rm = TRUE)
    sampling <- mismatch^2 / .scaleConstants$referenceMarkers
    list(
        amounts = amounts,
        relative = rep(sqrt(sampling), ncol(amounts)),
        absolute = outer(rep(1, nrow(amounts)), sqrt(apart)),
        scale = diag(shift + level^2 + lacking^2 + platform^2, ncol(amounts)),
        df = sum(!is.na(fits$mismatch)) + .scaleConstants$noisePriorDf
    )
}

# Measured samples show how large the errors really are, their own included, and
# leave the factors with the error of their mean.
.afterCalibration <- function(errors, model) {
    known <- model$calibration$known
    check <- .measuredMisfit(errors, model)
    prior <- .scaleConstants$noisePriorDf
    widening <- sqrt((prior + check$squares) / (prior + check$df))
    errors$relative <- errors$relative * widening
    errors$absolute <- errors$absolute * widening
    if (check$df > 0L) errors$df <- prior + check$df
    means <- function(x) colMeans(x, na.rm = TRUE) + .Machine$double.xmin
    perSample <- errors$relative^2 +
        (means(errors$absolute) / means(errors$amounts))^2
    given <- !is.na(known$shares)
    typical <- is.na(known$sample)
    precision <- colSums(given & !typical) / (perSample + .Machine$double.eps) +
        colSums(given & typical) / .scaleConstants$typicalError^2
    # Sources that were pooled keep the uncertainty that they had.
    open <- precision == 0
    errors$scale <- errors$scale * outer(open, open) +
        diag(ifelse(open, 0, 1 / precision), length(open))
    errors
}

# The measured shares' squared errors in units of their modelled variance, and
# the degrees of freedom that fitting the factors leaves.
.measuredMisfit <- function(errors, model) {
    problem <- .calibrationProblem(model, model$calibration$known)
    rows <- which(!is.na(problem$sample))
    samples <- problem$sample[rows]
    weights <- problem$pooling * model$calibration$factors
    amounts <- errors$amounts[samples, , drop = FALSE]
    noise <- .scaleColumns(amounts, errors$relative)^2 +
        errors$absolute[samples, , drop = FALSE]^2
    totals <- rowSums(amounts %*% weights)
    shares <- amounts %*% weights / totals
    noise <- noise %*% weights^2 / totals^2
    variance <- noise * (1 - shares)^2 + (rowSums(noise) - noise) * shares^2
    squares <- (shares - problem$shares[rows, , drop = FALSE])^2 /
        (variance + .Machine$double.eps)
    # A complete row of shares has one value less that is free.
    nGiven <- rowSums(!is.na(squares))
    nFree <- pmin(nGiven, ncol(shares) - 1L)
    df <- max(sum(nFree) - (ncol(shares) - 1L), 0L)
    total <- sum(rowSums(squares, na.rm = TRUE) * nFree / pmax(nGiven, 1L))
    list(squares = total * (df > 0L), df = df)
}
