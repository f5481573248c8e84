# Which of the refined method's two searches suits the data.

# With fewer samples or features, bundles cannot be told from chance.
.cohortSamples <- 8L
.cohortFeatures <- 400L
# Designed mixtures stay under this .unexplainedVariation(), and cohorts have
# 0.3 to 2. If k is given, it is mostly known by design, and more is asked.
.cohortVariation <- c(open = 0.25, given = 0.4)

# Returns the search's `name`, the `reason` in words, and for the cone how far
# the data are `shallow` counts, with the `unit` of a count.
.chooseSearch <- function(search, data, k, control) {
    obstacle <- .obstacleToBundles(data)
    if (search == "bundles") {
        if (is.null(obstacle)) {
            return(list(name = search, reason = "as asked", asked = TRUE))
        }
        .abort("argument", "The search for bundles cannot be used: {obstacle}.")
    }
    x <- .readDistinct(data, .spreadOut(data$usable, .fewestRows))
    counts <- .shallowness(data, x, control)
    reason <- if (search == "cone") {
        "as asked"
    } else if (counts$weight > 0.5) {
        "as the data are shallow counts, like spots of tissue"
    } else if (!is.null(obstacle)) {
        paste("as", obstacle)
    } else {
        .whyNoCohort(data, x, k)
    }
    if (is.null(reason)) {
        reason <- "as the samples differ in many ways, like a cohort"
        return(list(name = "bundles", reason = reason))
    }
    list(
        name = "cone", reason = reason, shallow = counts$weight,
        unit = counts$unit
    )
}

# From some rows `x`, the reason why the samples are no cohort, or NULL.
.whyNoCohort <- function(data, x, k) {
    nAxes <- min(max(ncol(x) %/% 2L, k[1L] - 1L), .usualSources - 1L)
    if (!is.null(data$image)) {
        return("as the data are images")
    }
    if (ncol(x) < max(.cohortSamples, nAxes + 3L) ||
        nrow(x) < .cohortFeatures) {
        return("as the data are too few to tell bundles from chance")
    }
    features <- .relativeDeviations(data, x)
    limit <- .cohortVariation[[if (length(k) == 1L) "given" else "open"]]
    if (.unexplainedVariation(features, nAxes) <= limit) {
        "as a few sources explain the samples, like a designed mixture"
    } else if (!.showPattern(features)) {
        "as no pattern stands out"
    }
}

.obstacleToBundles <- function(data) {
    if (data$range[[1L]] < 0) {
        "the data have negative values"
    } else if (length(data$distinct) < 4L || min(data$totals) <= 0) {
        "it takes four distinct samples, none of them blank"
    } else if (length(data$usable) < .fewestForBundles) {
        "the features are too few for bundles"
    }
}

# The `deviations` of the rows `x` from their levels, in units in which dim ones
# count for little; which of them are `bright`; and each sample's `spread`.
.relativeDeviations <- function(data,
    x = .readDistinct(data, .spreadOut(data$usable, .fewestRows))) {
    bound <- list(upperBound = data$upperBound)
    depth <- .sampleDepth(data, bound, x = x, cohort = TRUE)$divisor
    x <- .scaleColumns(x, 1 / depth[data$distinct])
    # Which end of a bounded value is called 1 must not matter.
    if (!is.null(data$upperBound)) x <- .fromBothEnds(x)
    level <- rowMeans(x)
    typical <- .typicalLevel(level)
    deviations <- (x - level) / (level + typical)
    # One noisy sample makes no cohort.
    spread <- colMeans(abs(deviations))
    usual <- pmax(spread, stats::median(spread), .Machine$double.eps)
    list(
        deviations = .scaleColumns(deviations, 1 / usual),
        bright = level >= typical, spread = spread
    )
}

# What the first `nAxes` directions leave of a designed mixture is small, or is
# noise, alike in all features. Between people it is neither. This multiplies
# the variance left in the most variable tenth of the features by the log of how
# much further than by chance the worst hundredth lies beyond the median.
.unexplainedVariation <- function(features, nAxes) {
    # With ever more samples, the slightest inequality would count.
    samples <- .spreadOut(order(features$spread), .mostAxes)
    x <- features$deviations[, samples]
    x <- x - rowMeans(x)
    squares <- .cppRowSquares(x)
    variable <- squares > stats::quantile(squares, 0.9)
    if (!any(variable)) {
        return(0)
    }
    axes <- .plainAxes(x[variable, , drop = FALSE], nAxes, alike = TRUE)
    df <- ncol(x) - 1L - nAxes
    left <- (1 - sum(axes$variances)) * (ncol(x) - 1L) / df
    residual <- (squares - .cppRowSquares(x %*% axes$vectors))[features$bright]
    at <- c(0.5, 0.99)
    tail <- stats::quantile(residual, at, names = FALSE) / stats::qchisq(at, df)
    if (tail[[1L]] > 0) left * log(tail[[2L]] / tail[[1L]]) else 0
}

# Whether the main direction of the deviations is more than noise would give.
# With features that count alike, noise stays close to its limit in theory.
.showPattern <- function(features) {
    x <- features$deviations
    x <- x[.cppRowSquares(x) > 0, , drop = FALSE]
    if (nrow(x) == 0L) {
        return(FALSE)
    }
    axes <- .plainAxes(x, .countAxes(ncol(x), 1L), alike = TRUE)
    edge <- .noiseEdge(list(nSamples = ncol(x), nFeatures = nrow(x)), 1.1)
    axes$variances[[1L]] * (ncol(x) - 1L) > edge
}
