# What could be wrong with a model's amounts. An error model has:
#   amounts   samples x sources, on one depth
#   relative  per source, the log-scale error that differs between samples
#   absolute  samples x sources, an error that an absent source has as well
#   scale     the covariance of the log factors that all samples share
#   df        the degrees of freedom behind all but the scale

# A typical composition misses a cohort's mean by about this, on the log scale.
.typicalError <- 0.15
# Sources differ in signal per cell by about this, on the log scale. It is all
# that is known of a factor that the data leave open.
.openScale <- 1.5
# Shares that could be off by more than this, on the log scale, are pointed out.
.tolerableScale <- 0.25
# The modelled noise counts as this many measured values.
.noisePriorDf <- 6
# The fitted errors of a tissue's cells rest on a few studies, and count as this
# many values.
.signalDf <- 10
# A type whose markers were not measured could well have this share.
.unmeasuredShare <- 0.05
# What the known sources hold of a sample is off by about this share of their
# markers' scatter, on the log scale.
.restPerScatter <- 0.5
# The CpGs of a reference count as this many independent ones.
.distinctSites <- 10
# The best markers of a source, by which its edge is judged. An edge that is
# made of so many lies about twice as far from the truth as from them.
.judgingMarkers <- 10L

# Without a reference, all that fixes the sources' factors is that their amounts
# must add up to each sample's total. This measures how well they do. It returns
# the weighted `amounts` of the sources that count, in units of the mean total;
# the variance of the totals that is `left` by the best factors, on `df` degrees
# of freedom; and the sum of squares, `misfit`, that the fit's factors leave.
.closure <- function(model, data) {
    filled <- !is.na(model$mixing[, 1L])
    amounts <- .filledRows(model$mixing * model$sampleFactor)
    amounts <- .scaleColumns(amounts, model$table$counted)
    amounts <- amounts / mean(rowSums(abs(amounts)))
    totals <- ((model$rowSums %||% data$totals) * model$sampleFactor)[filled]
    totals <- totals / max(abs(totals), .Machine$double.xmin)
    own <- rowSums(amounts)
    totals <- totals * sum(own * totals) / max(sum(totals^2), 1)
    left <- .leftOver(cbind(totals), amounts)
    list(
        amounts = amounts, df = left$df, left = unname(left$mean),
        misfit = sum((own - totals)^2)
    )
}

# The covariance of the logs of the factors. The amounts have errors of their
# own, which bias a regression on them however many samples there are. So this
# spans the factors that would only double the misfit. The bias is at most about
# the square of that span, so a tight span soon shrinks to a standard error.
.scaleCovariance <- function(closure) {
    n <- nrow(closure$amounts)
    tolerance <- max(
        closure$misfit, n * closure$left, sqrt(.Machine$double.eps)
    )
    open <- diag(1 / .openScale^2, ncol(closure$amounts))
    axes <- eigen(crossprod(closure$amounts) / tolerance + open, TRUE)
    span <- 1 / axes$values
    kept <- pmin(1 / n + (span / .tolerableScale^2)^2, 1)
    tcrossprod(.scaleColumns(axes$vectors, sqrt(span * kept)))
}

# The uncertainty of each source's mean share before any calibration, on the log
# scale.
.scaleErrors <- function(model, data) {
    closure <- .closure(model, data)
    shares <- prop.table(colSums(abs(closure$amounts)))
    # A factor that all sources share changes nothing.
    effect <- sweep(diag(length(shares)), 2L, shares)
    variance <- rowSums((effect %*% .scaleCovariance(closure)) * effect)
    stats::setNames(sqrt(variance), colnames(model$mixing))
}

# The errors of amounts that rest on `markers`, from .markerAngles(). What the
# markers do on their own averages out. What they do together, as between
# people, does not, and shows in amounts that fail to add up.
.errorsFromMarkers <- function(model, data, markers) {
    k <- ncol(model$mixing)
    closure <- .closure(model, data)
    amounts <- pmax(model$mixing, 0) * model$sampleFactor
    variance <- if (closure$df < 2L) {
        mean(markers["scatter", ]^2)
    } else {
        closure$left / sum(colMeans(closure$amounts^2))
    }
    # An edge that is tilted towards the others still adds up, with a wrong
    # factor. Its features' errors are partly shared, so more of them gain less
    # than a mean would.
    sizes <- lengths(model$table$members)
    sizes <- if (any(sizes > 0L)) pmax(sizes, 1L) else .judgingMarkers
    tilt <- sqrt(.judgingMarkers / sizes) * (2 * markers["offset", ])^2
    spread <- sqrt(tilt * colMeans(amounts^2, na.rm = TRUE))
    list(
        amounts = amounts, relative = rep(sqrt(variance), k),
        absolute = matrix(spread, nrow(amounts), k, byrow = TRUE),
        scale = .scaleCovariance(closure) + diag(tilt, k),
        df = closure$df + .noisePriorDf
    )
}

# The fits to many markers and to the purest go wrong in different ways, so
# their disagreement adds to the noise. What misleads both grows with the
# mismatch of the profiles, and with the signal that they leave.
.errorsFromReference <- function(model, data) {
    known <- model$estimator
    k <- ncol(model$mixing)
    fit <- .fitReference(data, known, variance = TRUE)
    match <- .matchOfSamples(fit, data, known)
    # One of the fits can find nothing at all in a sample.
    sharesIn <- function(x) x / pmax(rowSums(x), .Machine$double.xmin)
    apart <- (sharesIn(fit$amounts) - sharesIn(fit$purest))^2
    variance <- sweep(fit$variance, 2L, colSums(apart) / sum(!data$empty), "+")
    mismatch <- match$mismatch
    if (fit$design$multiplicative) mismatch <- pmax(mismatch, fit$scatter)
    scale <- stats::median(mismatch, na.rm = TRUE)^2 +
        mean(match$unexplained, na.rm = TRUE)^2
    scale <- rep(scale, k)
    # CpGs share their errors, so however many there are, some error stays.
    variance <- variance + fit$design$bounded * fit$scatter^2 / .distinctSites
    shares <- prop.table(model$mixing, 1L)
    if (known$rest) {
        # The rest is a difference, so it has the error of all that is known.
        scale[[k]] <- scale[[k]] + .poorMismatch^2
        variance[, k] <- variance[, k] +
            (.restPerScatter * fit$scatter * (1 - shares[, k]))^2
    }
    list(
        amounts = shares, relative = numeric(k), absolute = sqrt(variance),
        scale = diag(scale, k), df = sum(!data$empty) + .noisePriorDf
    )
}

# A subtype has the errors of its parents, and its own in so far as its siblings
# do not share them. Any type could hide at the least level that can be seen.
.errorsFromTissue <- function(model) {
    cells <- model$estimator$cells
    loadings <- model$estimator$loadings
    k <- ncol(model$mixing)
    own <- max.col(t(loadings), "last")
    shares <- prop.table(
        .scaleColumns(model$mixing, seq_len(k) <= length(own)), 1L
    )
    sources <- seq_along(own)
    # How a factor on each of the cells moves each source, in logs.
    effect <- matrix(0, k, nrow(cells))
    at <- own
    while (!all(is.na(at))) {
        effect[cbind(sources, at)[!is.na(at), , drop = FALSE]] <- 1
        at <- match(cells$parent[at], cells$source)
    }
    means <- drop(colMeans(shares, na.rm = TRUE) %*% effect)
    for (parent in intersect(cells$source, cells$parent[means > 0])) {
        siblings <- which(cells$parent %in% parent)
        effect[, siblings] <- effect[, siblings] -
            outer(effect[, cells$source == parent], prop.table(means[siblings]))
    }
    least <- .zeroFilled(.faintLevel / cells$pure / cells$content)
    least[!cells$measured] <- .unmeasuredShare
    extra <- numeric(k - length(own))
    list(
        amounts = shares, relative = sqrt(drop(effect^2 %*% cells$scatter^2)),
        absolute = outer(
            drop(shares %*% c(cells$content[own], extra)), c(least[own], extra)
        ),
        scale = tcrossprod(.scaleColumns(effect, cells$spread)), df = .signalDf
    )
}

# Measured samples show how large the errors really are, their own included, and
# leave the factors with the error of their mean.
.afterCalibration <- function(errors, model) {
    known <- model$calibration$known
    check <- .measuredMisfit(errors, model)
    if (check$df > 0L) {
        errors$df <- .noisePriorDf + check$df
        widening <- sqrt((.noisePriorDf + check$squares) / errors$df)
        noise <- c("relative", "absolute")
        errors[noise] <- lapply(errors[noise], `*`, widening)
    }
    means <- function(x) colMeans(x, na.rm = TRUE) + .Machine$double.xmin
    perSample <- errors$relative^2 +
        (means(errors$absolute) / means(errors$amounts))^2
    given <- !is.na(known$shares)
    typical <- is.na(known$sample)
    precision <- colSums(given & !typical) / (perSample + .Machine$double.eps) +
        colSums(given & typical) / .typicalError^2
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
    variance <- noise %*% weights^2 / totals^2
    squares <- (shares - problem$shares[rows, , drop = FALSE])^2 /
        (variance + .Machine$double.eps)
    # A complete row of shares has one value less that is free.
    nGiven <- rowSums(!is.na(squares))
    nFree <- pmin(nGiven, ncol(shares) - 1L)
    total <- sum(rowSums(squares, na.rm = TRUE) * nFree / pmax(nGiven, 1L))
    list(squares = total, df = sum(nFree) - (ncol(shares) - 1L))
}
