# The features of a fit to known profiles, and their weights. Profiles from
# another study miss each feature by a factor, which misleads a fit through the
# features that the sources share. So the weight lies on the markers, and the
# other features count only where counting noise is the larger error.

# Markers per source: enough to average out the factors. Weights fall with the
# fourth power of the rank beyond them.
.markersEach <- 150L
# So few markers are absent from most of the types that a reference lacks.
.purestMarkers <- 50L
# As shares of the profiles' median: the level that is as good as absent, and
# the level below which noise no longer shrinks with the signal.
.absentLevel <- 0.015
.noiseLevel <- 0.3

# Expression errs by factors. Beta values, images and signed data err by sums.
.errsByFactors <- function(data) {
    data$range[[1L]] >= 0 && is.null(c(data$image, data$upperBound))
}

# What all fits of a `reference` to the data share: the values `x`, and the
# `rows` of it that are worth fitting, with their `profiles`, each divided by
# its `unit`.
.referenceProblem <- function(data, reference) {
    profiles <- reference$profiles
    used <- .informativeRows(profiles, ncol(data$values))
    rows <- reference$rows[used]
    inPlace <- .isDense(data$values)
    profiles <- profiles[used, , drop = FALSE]
    sizes <- if (.errsByFactors(data)) .sizeFactors(profiles) else 1
    unit <- rep_len(sizes, ncol(profiles))
    unit <- unit * max(abs(.scaleColumns(profiles, 1 / unit)))
    list(
        x = if (inPlace) data$values else .readRows(data$values, rows),
        rows = if (inPlace) rows else seq_along(rows),
        profiles = .scaleColumns(profiles, 1 / unit), unit = unit,
        precision = reference$precision[used],
        nEach = if (reference$rest) .purestMarkers else .markersEach,
        multiplicative = .errsByFactors(data),
        bounded = !is.null(data$upperBound),
        # Arrays differ in how near they get to 0 and 1. The shift that allows
        # for this would take the place of the rest.
        shifted = !is.null(data$upperBound) && !reference$rest
    )
}

# Medians of ratios, as in DESeq. They let a source with little signal per cell
# have markers all the same.
.sizeFactors <- function(profiles) {
    logs <- log(profiles[matrixStats::rowMins(profiles) > 0, , drop = FALSE])
    exp(.zeroFilled(matrixStats::colMedians(logs - rowMeans(logs))))
}

# Near 1 for a whole genome, and 0 for a marker panel.
.nonMarkerShare <- function(profiles) {
    max(1 - .markersEach * ncol(profiles) / nrow(profiles), 0)
}

# The rows to fit, in an order of their values. The most specific are enough,
# and bound the memory: half evenly spread, half the brightest markers.
.informativeRows <- function(profiles, nSamples) {
    sums <- rowSums(profiles)
    rows <- order(-sums)[seq_len(sum(sums > 0))]
    nKept <- .workingSize(nSamples)
    if (length(rows) > nKept) {
        lead <- 2 * profiles[rows, , drop = FALSE] - sums[rows]
        best <- apply(-lead, 2L, order)[seq_len(nKept / 2 / ncol(lead)), ]
        rows <- union(.spreadOut(rows, nKept %/% 2L), rows[best])
    }
    span <- qr(.unitColumns(profiles[rows, , drop = FALSE]))
    lost <- span$pivot[seq_along(span$pivot) > span$rank]
    if (length(lost) > 0L) {
        .abort("input", "The {length(rows)} shared feature{?s} cannot tell the
            {ncol(profiles)} sources apart: nothing sets
            {(.firstFew(colnames(profiles)[lost]))} off from the others.",
            "Use more features, or remove a source that is a mix of others.")
    }
    rows
}

# The `problem` with the `weights` of its rows, and its `nMarkers` markers
# first. Rows after the first `nRanks` of each source are left out.
.referenceDesign <- function(problem, nEach = problem$nEach, nRanks = Inf) {
    profiles <- problem$profiles
    if (!problem$multiplicative) {
        # A CpG can mark a source by being high or low, so its spread counts.
        spread <- sqrt(rowMeans((profiles - rowMeans(profiles))^2))
        return(c(problem, list(
            weights = problem$precision * (spread + 0.01)^problem$bounded,
            nMarkers = nrow(profiles), floor = 0
        )))
    }
    level <- stats::median(profiles[profiles > 0])
    marks <- .markerWeights(profiles, problem$precision, level, nEach)
    kept <- order(marks$rank)[seq_len(sum(marks$rank <= nRanks))]
    problem$rows <- problem$rows[kept]
    problem$profiles <- profiles[kept, , drop = FALSE]
    c(problem, list(
        weights = marks$weight[kept], nMarkers = sum(marks$rank <= nEach),
        floor = .noiseLevel * level
    ))
}

# Each feature's `rank` as a marker of the source that has most of it, and its
# `weight`. All sources' markers weigh the same in total.
.markerWeights <- function(profiles, precision, level, nEach) {
    nOthers <- max(ncol(profiles) - 1L, 1L)
    leader <- max.col(profiles, "first")
    highest <- profiles[cbind(seq_along(leader), leader)]
    others <- (rowSums(profiles) - highest) / nOthers
    fold <- precision * highest / (others + .absentLevel * level)
    rank <- stats::ave(-fold, leader, FUN = function(own) {
        rank(own, ties.method = "first")
    })
    # The second term is the square of the leader's share of the feature.
    weight <- fold^0.25 * (fold / (fold + nOthers))^2 + .Machine$double.eps
    weight <- weight / stats::ave(weight, leader, FUN = max)
    totals <- stats::ave(weight * (rank <= nEach), leader, FUN = sum)
    weight <- weight * mean(totals[rank == 1]) / totals
    list(rank = rank, weight = weight / (1 + (rank / nEach)^4))
}
