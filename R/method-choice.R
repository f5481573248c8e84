# Which of the refined method's two searches suits the data.

# Returns the search's `name`, and the `reason` in words.
.chooseSearch <- function(search, data, k) {
    obstacle <- .obstacleToBundles(data)
    if (search != "auto") {
        if (search == "bundles" && !is.null(obstacle)) {
            .abort("argument", "The search for bundles cannot be used:
                {obstacle}.")
        }
        return(list(name = search, reason = "as asked"))
    }
    constants <- .constants$search
    nSamples <- length(unique(data$twin))
    nDirections <- min(
        max(nSamples %/% 2L, k[1L] - 1L), round(constants$directions)
    )
    reason <- obstacle %||% if (!is.null(data$image)) {
        "the data are images"
    } else if (nSamples < max(constants$fewestSamples, nDirections + 3L) ||
        length(data$usable) < constants$fewestFeatures) {
        "the data are too few to tell bundles from chance"
    }
    if (!is.null(reason)) {
        return(list(name = "cone", reason = paste("as", reason)))
    }
    limit <- constants$individuality * constants$givenK^(length(k) == 1L)
    # A few rows settle a clear case.
    rough <- .individuality(data, nDirections, .constants$size$someRows / 2)
    if (abs(log(rough / limit)) > log(constants$clearCase)) {
        return(.searchFor(rough, limit))
    }
    nRows <- .workingSize(nSamples) %/% 4L
    .searchFor(.individuality(data, nDirections, nRows), limit)
}

.searchFor <- function(individuality, limit) {
    cohort <- individuality > limit
    list(
        name = if (cohort) "bundles" else "cone",
        reason = sprintf(
            "as %s (individuality %.2f, %s %.2f)",
            if (cohort) {
                "the samples differ in many ways, like a cohort"
            } else {
                "a few sources explain the samples, like a designed mixture"
            },
            individuality, if (cohort) "above" else "not above", limit
        )
    )
}

.obstacleToBundles <- function(data) {
    if (data$range[[1L]] < 0) {
        "the data have negative values"
    } else if (length(unique(data$twin)) < 4L || min(data$totals) <= 0) {
        "it takes four distinct samples, none of them blank"
    } else if (length(data$usable) < 4 * .constants$bundles$near) {
        "the features are too few for bundles"
    }
}

# What the first `nDirections` leave of a designed mixture is small, or without
# pattern, or alike in all features. Between people it is none of these.
.individuality <- function(data, nDirections, nRows) {
    x <- .readDistinct(data, .spreadOut(data$usable, nRows))
    if (is.null(data$upperBound)) x <- .scaleColumns(x, 1 / .evenTotals(x))
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    deviations <- (x - level) / (level + typical)
    # A noisy sample is not an individual.
    spread <- colMeans(abs(deviations))
    deviations <- .scaleColumns(
        deviations, 1 / pmax(spread, stats::median(spread), 1e-100)
    )
    squares <- .cppRowSquares(deviations)
    cut <- stats::quantile(squares, 1 - .constants$search$variable)
    if (cut == 0) {
        return(0)
    }
    variable <- deviations[squares >= cut, , drop = FALSE]
    axes <- .mainAxes(
        .equalRows(variable), min(ncol(x) - 1L, .constants$size$axes)
    )
    first <- seq_len(nDirections)
    left <- axes$variances[-first] * (ncol(x) - 1L)
    residual <- squares - rowSums((deviations %*% axes$vectors[, first])^2)
    sqrt(stats::sd(left) * stats::median(left)) *
        .heavyTail(residual[level >= typical], ncol(x) - 1L - nDirections)
}

# The log of how much further the sums of squares spread than by chance.
.heavyTail <- function(squares, df) {
    at <- c(0.5, 1 - .constants$search$tail)
    ratios <- stats::quantile(squares, at, names = FALSE) / stats::qchisq(at, df)
    if (isTRUE(ratios[[1L]] > 0)) max(log(ratios[[2L]] / ratios[[1L]]), 0) else 0
}
