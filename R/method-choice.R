# Which of the refined method's two searches suits the data.

# Returns the search's `name`, and the `reason` in words.
.chooseSearch <- function(search, data, k) {
    obstacle <- .obstacleToBundles(data)
    if (search == "auto" && is.null(obstacle)) {
        return(.searchFromData(data, k))
    }
    if (search == "auto") {
        return(list(name = "cone", reason = paste("as", obstacle)))
    }
    if (search == "bundles" && !is.null(obstacle)) {
        .abort("argument", "The search for bundles cannot be used: {obstacle}.")
    }
    list(name = search, reason = "as asked", asked = TRUE)
}

.searchFromData <- function(data, k) {
    constants <- .constants$search
    nSamples <- length(unique(data$twin))
    nDirections <- min(
        max(nSamples %/% 2L, k[1L] - 1L), round(constants$directions)
    )
    if (!is.null(data$image)) {
        return(list(name = "cone", reason = "as the data are images"))
    }
    if (nSamples < max(constants$fewestSamples, nDirections + 3L) ||
        length(data$usable) < constants$fewestFeatures) {
        reason <- "as the data are too few to tell bundles from chance"
        return(list(name = "cone", reason = reason))
    }
    limit <- constants$individuality * constants$givenK^(length(k) == 1L)
    # A few rows settle a clear designed mixture.
    some <- .relativeDeviations(data, .constants$size$someRows / 2)
    rough <- .individuality(some, nDirections)
    if (rough < limit / constants$clearCase) {
        return(.searchFor(rough, limit))
    }
    many <- .relativeDeviations(data)
    if (!.showPattern(many)) {
        return(list(name = "cone", reason = "as no pattern stands out"))
    }
    .searchFor(.individuality(many, nDirections), limit)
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

# The `deviations` of some features from their levels, in units in which dim
# ones count for little, and which of them are `bright`.
.relativeDeviations <- function(data,
    nRows = .workingSize(ncol(data$values)) %/% 4L) {
    x <- .readDistinct(data, .spreadOut(data$usable, nRows))
    if (is.null(data$upperBound)) x <- .scaleColumns(x, 1 / .evenTotals(x))
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    deviations <- (x - level) / (level + typical)
    # A noisy sample is not an individual.
    spread <- colMeans(abs(deviations))
    usual <- pmax(spread, stats::median(spread), .Machine$double.eps)
    list(
        deviations = .scaleColumns(deviations, 1 / usual),
        bright = level >= typical
    )
}

# Whether the main direction of the deviations is more than noise would give.
.showPattern <- function(features) {
    x <- features$deviations
    axes <- .mainAxes(
        list(directions = x, weights = rep(1, nrow(x))),
        .countAxes(ncol(x), 1L)
    )
    usual <- sum(x^2) / nrow(x) / (ncol(x) - 1L)
    edge <- .noiseEdge(list(nSamples = ncol(x), nFeatures = nrow(x)))
    axes$variances[[1L]] > edge * usual
}

# What the first `nDirections` leave of a designed mixture is small, or without
# pattern, or alike in all features. Between people it is none of these.
.individuality <- function(features, nDirections) {
    # With ever more samples, the slightest inequality would count.
    samples <- .spreadOut(
        seq_len(ncol(features$deviations)), .constants$size$axes
    )
    deviations <- features$deviations[, samples]
    deviations <- deviations - rowMeans(deviations)
    nFree <- ncol(deviations) - 1L
    squares <- .cppRowSquares(deviations)
    cut <- stats::quantile(squares, 1 - .constants$search$variable)
    if (cut == 0) {
        return(0)
    }
    variable <- deviations[squares >= cut, , drop = FALSE]
    axes <- .mainAxes(.equalRows(variable), nFree)
    first <- seq_len(nDirections)
    left <- axes$variances[-first] * nFree
    residual <- squares - rowSums((deviations %*% axes$vectors[, first])^2)
    sqrt(stats::sd(left) * stats::median(left)) *
        .heavyTail(residual[features$bright], nFree - nDirections)
}

# The log of how much further the sums of squares spread than by chance.
.heavyTail <- function(squares, df) {
    at <- c(0.5, 1 - .constants$search$tail)
    ratios <- unname(stats::quantile(squares, at)) / stats::qchisq(at, df)
    if (ratios[[1L]] > 0) max(diff(log(ratios)), 0) else 0
}
