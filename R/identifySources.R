# Two names tie if their p-values are within this factor, or their correlations
# within this difference.
.markerTiedP <- 10
.markerTiedCorrelation <- 0.05

#' Find out what the sources are
#'
#' Compares each source with gene sets or with reference profiles, and proposes
#' a name for it. Adopt the names with [sourceNames()].
#'
#' With gene sets, each source's top `n` markers are tested for enrichment by
#' Fisher's exact test. The universe is the features that were detected in the
#' data, not the genome, and the FDR is over all pairs of a source and a set. A
#' match is poor above `maxFdr`, and tied if the runner-up's p-value is within a
#' factor of ten.
#'
#' With profiles, the markers of all sources are pooled, and each source's share
#' of each marker is correlated with each profile's share. Whole profiles would
#' all correlate, as they share their bright features. A match is poor below
#' `minCorrelation`, and tied if the runner-up is within 0.05.
#'
#' @inheritParams mixingProportions
#' @param reference Gene sets, as a named list of feature names, a table of
#'   markers or a GSEABase `GeneSet` or collection; or two or more profiles on
#'   the linear scale, as the named columns of a matrix, data frame or other
#'   [container][conemix-input].
#' @param n Integer, the number of markers per source to compare.
#' @param maxFdr,minCorrelation Numbers, what counts as a good match.
#'
#' @return A data frame with a row per `source`: the proposed `name`, which is
#'   `NA` for a poor or tied match; the `best` match and the `runnerUp`; their
#'   `fdr` and `runnerUpFdr`, or `correlation` and `runnerUpCorrelation`; and
#'   whether they are `tied`. With gene sets, `overlap` counts the markers in
#'   the best set.
#'
#' @examples
#' mixtures <- simulateMixtures("expression")
#' fit <- cam(mixtures$X, k = 3)
#' profiles <- mixtures$S
#' colnames(profiles) <- c("liver", "brain", "lung")
#' matches <- identifySources(fit, profiles)
#' matches
#' sourceNames(fit) <- matches$name
#' fit
#'
#' identifySources(fit, list(hepatocyte = paste0("feature", 1:30)))
#' @export
identifySources <- function(fit, reference, k = nSources(fit), n = 100,
    maxFdr = 0.05, minCorrelation = 0.5) {
    if (missing(reference)) .abort("argument", "{.arg reference} is missing.")
    n <- .checkCount(n, "n")
    maxFdr <- .checkNumber(maxFdr, "maxFdr", 0, 1)
    minCorrelation <- .checkNumber(minCorrelation, "minCorrelation", -1, 1)
    markers <- .markerScores(fit, k)
    ids <- .featureIds(.fitData(fit))
    matches <- if (.isFeatureSets(reference)) {
        sets <- .asFeatureSets(reference, "reference", ids)
        .matchToSets(markers, ids, sets, n, maxFdr)
    } else {
        profiles <- .readProfiles(reference, "reference", .fitData(fit))
        sources <- .model(fit, k)$sources
        .matchToProfiles(markers, ids, sources, profiles, n, minCorrelation)
    }
    name <- ifelse(matches$good & !matches$tied, matches$best, NA_character_)
    named <- !is.na(name)
    name[named] <- make.unique(name[named])
    data.frame(
        source = sourceNames(fit, k), name = name,
        matches[names(matches) != "good"], row.names = NULL
    )
}

.matchToSets <- function(markers, ids, sets, n, maxFdr) {
    universe <- unique(ids[!is.na(markers$source)])
    sets <- lapply(.respellSets(sets, ids), intersect, universe)
    .checkOverlap(unlist(sets), "reference", universe)
    sets <- sets[lengths(sets) > 0L]
    own <- lapply(.topMarkers(markers, n, 1), function(rows) unique(ids[rows]))
    overlap <- vapply(sets, function(set) {
        vapply(own, function(features) sum(features %in% set), integer(1))
    }, integer(length(own)))
    size <- lengths(sets)[col(overlap)]
    logP <- stats::phyper(overlap - 1L, size, length(universe) - size,
        lengths(own)[row(overlap)],
        lower.tail = FALSE, log.p = TRUE
    )
    fdr <- array(stats::p.adjust(exp(logP), "BH"), dim(overlap))
    tie <- log(.markerTiedP)
    top <- .topTwo(array(-logP, dim(overlap)), names(sets), tie)
    good <- fdr[top$first] <= maxFdr
    data.frame(
        best = replace(top$best, overlap[top$first] == 0L, NA),
        overlap = overlap[top$first], fdr = fdr[top$first],
        runnerUp = replace(top$runnerUp, overlap[top$second] %in% 0L, NA),
        runnerUpFdr = fdr[top$second],
        tied = good & top$tied, good = good
    )
}

.matchToProfiles <- function(markers, ids, sources, profiles, n, least) {
    if (ncol(profiles) < 2L || is.null(colnames(profiles)) ||
        min(profiles) < 0) {
        .abort("argument", "{.arg reference} must have at least two named
            columns, and no negative values.")
    }
    pairs <- .matchFeatures(ids, profiles, "reference")
    rows <- unlist(.topMarkers(markers[pairs$own, ], n))
    shares <- function(x) x / pmax(rowSums(x), .Machine$double.xmin)
    profiles <- .scaleColumns(
        profiles, 1 / pmax(colMeans(profiles), .Machine$double.xmin)
    )
    correlation <- .correlation(
        shares(sources[pairs$own[rows], , drop = FALSE]),
        shares(profiles[pairs$other[rows], , drop = FALSE])
    )
    tie <- .markerTiedCorrelation
    top <- .topTwo(correlation, colnames(profiles), tie)
    good <- correlation[top$first] >= least
    data.frame(
        best = top$best, correlation = correlation[top$first],
        runnerUp = top$runnerUp, runnerUpCorrelation = correlation[top$second],
        tied = good & top$tied, good = good
    )
}

# The two highest entries of each row, as matrix indices and as column names.
.topTwo <- function(merit, names, tie) {
    ranks <- apply(merit, 1L, function(row) order(-row)[c(1L, 2L)])
    first <- cbind(seq_len(nrow(merit)), ranks[1L, ])
    second <- cbind(seq_len(nrow(merit)), ranks[2L, ])
    lead <- merit[first] - merit[second]
    list(
        first = first, second = second, tied = !is.na(lead) & lead < tie,
        best = names[ranks[1L, ]], runnerUp = names[ranks[2L, ]]
    )
}
