# Whether the samples' totals are depths to divide out, or signal.

# Samples on one scale agree to about this, as arrays do once normalised.
.oneScale <- 0.05
# Sources alone hardly spread the totals over more than this ratio.
.widestSignal <- 10
# A feature that moves the totals by this share on its own counts half.
.erraticShare <- 0.01
# Samples and directions enough to show what the sources can add up to.
.depthSamples <- 64L
.depthAxes <- 8L

# The one decision about depth. For every sample it returns the `totals`, with a
# mean of 1, and the `divisor` that brings it to the scale of the others. The
# rows of A should sum to `totals^power`, where `power` is 0 or 1.
#   k       the fewest sources that will be fitted
#   x       rows from .readDistinct(), if some have been read already
#   mixing  a known mixing matrix, which then is what may explain the totals
#   cohort  whether sources need not add up, so that nothing explains them
.sampleDepth <- function(data, control, k = 2L, x = NULL, mixing = NULL,
    cohort = FALSE) {
    choice <- .depthChoice(data, control, cohort)
    totals <- unname(data$totals) / .magnitude(data)
    if (choice == "keep") {
        # Where samples can be blank, every source is taken to have the same
        # total, as in the paper.
        return(list(
            totals = totals / max(mean(abs(totals)), .Machine$double.xmin),
            divisor = rep(1, length(totals)),
            power = as.double(!is.null(data$image) || min(totals) <= 0)
        ))
    }
    x <- x %||% .readDistinct(data, .someRows(data$usable))
    if (cohort) {
        # All bright features count alike.
        level <- rowMeans(x)
        totals <- drop(crossprod(x, 1 / (level + .typicalLevel(level))))
        totals <- pmax(totals / mean(totals), .Machine$double.eps)
        totals <- totals[match(data$firstCopy, data$distinct)]
    } else if (length(data$usable) >= 2 / .erraticShare) {
        # Among fewer features, all would be large.
        x <- .someOf(x)
        x <- x[!.isLarge(x, totals[data$distinct]), , drop = FALSE]
        totals <- .steadyTotals(data, x, k)
    }
    totals <- totals / mean(totals)
    remove <- cohort || choice == "remove" ||
        .areDepths(totals, .unexplainedScale(data, x, totals, k, mixing))
    list(totals = totals, divisor = totals^remove, power = as.double(remove))
}

# The user's word, or "keep" for data that are on one scale by nature.
.depthChoice <- function(data, control, emptyOk) {
    choice <- data[["reading"]]$depth %||% "auto"
    possible <- data$range[[1L]] >= 0 &&
        all(data$totals > 0 | (emptyOk & data$empty))
    if (choice == "remove" && !possible) {
        .abort("argument", "Data with negative values or blank samples have no
            depth to remove.", "Leave {.arg depth} out.")
    }
    natural <- !is.null(data$image) || isTRUE(is.finite(control$upperBound))
    if (choice == "auto" && (natural || !possible)) "keep" else choice
}

# A few features, such as globins, can take most of a sample and follow no
# source. Each counts in the totals only as far as the others predict it.
.steadyTotals <- function(data, x, k) {
    totals <- unname(data$totals)
    if (ncol(x) <= max(k, 3L) ||
        data$range[[2L]] < .erraticShare * min(totals)) {
        return(totals)
    }
    large <- .readRows(data$values, data$usable[seq_len(1 / .erraticShare)])
    large <- .fillWithRowMeans(unname(large))
    large <- large[.isLarge(large, totals), , drop = FALSE]
    rest <- totals - colSums(large)
    if (nrow(large) == 0L || min(rest) <= 1e-6 * max(totals)) {
        return(totals)
    }
    shares <- .scaleColumns(large, 1 / rest)
    x <- .scaleColumns(x, max(rest) / rest[data$distinct])
    variance <- .outsideSources(t(shares)[data$distinct, , drop = FALSE], x, k)
    rest * (1 + colSums(shares / (1 + (variance$mean / .erraticShare^2)^2)))
}

.isLarge <- function(x, totals) {
    drop(x %*% (1 / totals)) / length(totals) > .erraticShare
}

# The `mean` square, on `df` degrees of freedom, of each column of `values` that
# lies outside the directions that the sources of `x` may take up.
.outsideSources <- function(values, x, k) {
    some <- .spreadOut(seq_len(ncol(x)), max(.depthSamples, 2L * k))
    rank <- min(max(k, min(.depthAxes, length(some) %/% 2L)), length(some))
    axes <- .mainAxes(.unitRows(.someOf(x)[, some, drop = FALSE]), rank)
    .leftOver(values[some, , drop = FALSE], axes$vectors)
}

.leftOver <- function(values, basis) {
    span <- qr(basis)
    df <- nrow(basis) - span$rank
    squares <- colSums(qr.resid(span, values)^2)
    list(mean = squares / max(df, 1L), df = df, rank = span$rank)
}

# The variance of the samples' scale that composition does not explain. If every
# sample is one whole on one scale, a constant feature is itself a mixture.
.unexplainedScale <- function(data, x, totals, k, mixing) {
    if (is.null(mixing)) {
        per <- 1 / totals[data$distinct]
        .outsideSources(cbind(per / mean(per)), .scaleColumns(x, per), k)
    } else {
        .leftOver(cbind(totals), mixing)
    }
}

# Totals also differ if the sources do, and dividing by them would then distort
# the shares. They are depths unless the data show that they are not.
.areDepths <- function(totals, left) {
    if (max(totals) > .widestSignal * min(totals)) {
        return(TRUE)
    }
    spread <- stats::var(totals)
    df <- left$df
    # Signal, if the sources leave little of the totals' variance, with 90%
    # confidence.
    tolerance <- min(spread / 2, .oneScale^2)
    if (df > 0L && left$mean * df < tolerance * stats::qchisq(0.1, df)) {
        return(FALSE)
    }
    # How often depths that are unrelated to composition would fit this well.
    chance <- stats::pbeta(
        left$mean * df / (spread * (df + left$rank - 1L)), df / 2,
        (left$rank - 1L) / 2
    )
    open <- left$mean < tolerance || (left$mean < spread / 2 && chance < 0.001)
    # Only the part of the totals that follows the sources moves the shares.
    if (open && spread - left$mean > .oneScale^2) {
        .inform(
            "depth", "The samples' totals differ up to
            {signif(max(totals) / min(totals), 2)}-fold, and the data do not
            show whether that is depth or signal. It was removed as depth, which
            changes the shares.", "Set {.code depth = \"keep\"} if the samples
            are on one scale, or {.code depth = \"remove\"} if they are not."
        )
    }
    TRUE
}

# Known shares in the units of the samples. Other amounts have a scale of their
# own, which only the user can overrule.
.scaleToDepth <- function(mixing, data, control) {
    sums <- rowSums(mixing)
    choice <- data[["reading"]]$depth %||% "auto"
    if (choice == "auto" && any(abs(sums - 1) > 1e-8)) {
        totals <- cbind(data$totals / mean(data$totals))
        positive <- data$range[[1L]] >= 0 && data$range[[2L]] > 0
        if (positive && .leftOver(totals, mixing)$mean > (2 * .oneScale)^2) {
            .inform(
                "depth", "The rows of {.arg mixing} are not shares and were
                taken as they are, but the samples' totals do not follow them.",
                "Set {.code depth = \"remove\"} if only their ratios count."
            )
        }
        return(mixing)
    }
    depth <- .sampleDepth(data, control, ncol(mixing), mixing = mixing)$divisor
    if (choice == "remove") {
        return(mixing / sums * depth)
    }
    if (max(abs(depth - 1)) < 2 * .oneScale) {
        return(mixing)
    }
    .inform("scaling", "The samples differ in depth, so the rows of
        {.arg mixing} were scaled by their totals.")
    mixing * depth
}
