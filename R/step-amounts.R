# Amounts of known profiles in each sample, by one robust regression.

# The `estimator` of a model whose `profiles` are known for some `rows`. Each
# row counts by its `precision`, and the last profile may stand for the `rest`.
# Each source's amounts are multiplied by one of the `factors`.
.referenceEstimator <- function(rows, profiles, precision = NULL,
    rest = FALSE, factors = NULL) {
    list(
        kind = "reference", rows = rows, profiles = profiles,
        precision = precision %||% rep(1, length(rows)), rest = rest,
        factors = factors %||% rep(1, ncol(profiles))
    )
}

# The `amounts`, samples by sources, and the markers' `scatter` about them on
# the log scale. The `variance` of the shares takes time, so it is optional.
.fitDesign <- function(design, nThreads = 1L, variance = FALSE) {
    fit <- .cppFitAmounts(design$x, design, variance, nThreads)
    fit$amounts <- .checkInRange(.scaleColumns(fit$amounts, 1 / design$unit))
    fit
}

# That fit of a `reference` to the data, with its `problem`, its `design` and
# the signal's `sums`. The amounts that the `purest` markers support are not
# raised by a source that the reference lacks. Additive data have no such
# markers.
.fitReference <- function(data, reference, nThreads = 1L, variance = FALSE) {
    problem <- .referenceProblem(data, reference)
    design <- .referenceDesign(problem)
    fit <- .fitDesign(design, nThreads, variance)
    fit$purest <- if (problem$multiplicative && !reference$rest) {
        narrow <- .referenceDesign(problem, .purestMarkers, 2L * .purestMarkers)
        .fitDesign(narrow, nThreads)$amounts
    } else {
        fit$amounts
    }
    sums <- .signalSums(data, reference)
    c(fit, list(problem = problem, design = design, sums = sums))
}

# How the samples compare with the fitted `amounts`: see agreement.h.
.compareWithFit <- function(design, amounts, nThreads = 1L) {
    found <- .cppCompareWithFit(
        design$x, design, .scaleColumns(amounts, design$unit), nThreads
    )
    found$profileSums <- .scaleColumns(found$profileSums, design$unit)
    found
}

# For each sample, over all measured rows of the `reference`: the `total` of its
# values, the `size` of them without their signs, and the sums of the
# `profiles`.
.signalSums <- function(data, reference) {
    position <- match(seq_len(nrow(data$values)), reference$rows)
    sums <- Reduce(`+`, .mapBlocks(data$values, function(block, rows) {
        own <- which(!is.na(position[rows]))
        profiles <- reference$profiles[position[rows][own], , drop = FALSE]
        total <- matrixStats::colSums2(block, own, na.rm = TRUE)
        size <- total
        if (data$range[[1L]] < 0) {
            size <- matrixStats::colSums2(abs(block), own, na.rm = TRUE)
        }
        cbind(
            total, size,
            if (anyNA(block)) {
                crossprod(!is.na(block[own, , drop = FALSE]), profiles)
            } else {
                outer(rep(1, ncol(block)), colSums(profiles))
            }
        )
    }, whole = TRUE))
    sums <- unname(sums)
    list(
        total = sums[, 1L], size = sums[, 2L],
        profiles = sums[, -(1:2), drop = FALSE]
    )
}

# The fitted `amounts` as the `reference` reports them. The rest differs between
# samples, so it gets the signal that the other sources leave.
.reportedAmounts <- function(amounts, data, reference,
    sums = .signalSums(data, reference)) {
    amounts <- .scaleColumns(amounts, reference$factors)
    if (reference$rest && is.null(data$upperBound)) {
        last <- ncol(amounts)
        known <- rowSums((amounts * sums$profiles)[, -last, drop = FALSE])
        amounts[, last] <- pmax(sums$total - known, 0) /
            pmax(sums$profiles[, last], .Machine$double.xmin)
    }
    amounts
}

# The amounts of a settled `reference` in any samples.
.profileAmounts <- function(data, reference) {
    design <- .referenceDesign(.referenceProblem(data, reference))
    .reportedAmounts(.fitDesign(design)$amounts, data, reference)
}

# The given `rows` of the mean sample, in which depth plays no part.
.averageSample <- function(data, rows) {
    weights <- if (is.null(data$upperBound)) 1 / abs(data$totals) else 1
    weights <- ifelse(data$totals == 0, 0, weights)
    .rowProducts(
        data$values, weights / sum(weights), matrix(1, length(weights))
    )[rows, 1L]
}

# The `amounts` of the `profiles` in such a mean, the rows that are their
# `markers`, and the markers' `scatter`.
.fitAverage <- function(average, profiles, precision, data) {
    data$values <- cbind(average)
    reference <- .referenceEstimator(seq_along(average), profiles, precision)
    design <- .referenceDesign(.referenceProblem(data, reference))
    fit <- .fitDesign(design)
    list(
        amounts = drop(fit$amounts), scatter = fit$scatter,
        markers = design$rows[seq_len(design$nMarkers)]
    )
}
