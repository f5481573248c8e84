# Two profiles tie if their correlations are within this difference.
.tiedCorrelations <- 0.05

#' Find out what the sources are
#'
#' Compares each source with the built-in catalogue, with your gene sets or with
#' reference profiles, and proposes a name for it. Adopt the names with
#' [sourceNames()].
#'
#' With gene sets, each source's top `n` markers are tested for enrichment by
#' Fisher's exact test. The universe is the features that were detected in the
#' data, not the genome, and the FDR is over all pairs of a source and a set. A
#' match is poor above `maxFdr`, and tied if the runner-up's p-value is within a
#' factor of ten.
#'
#' With no `reference`, the sets are those of [cellMarkers()], and a match needs
#' three genes. A bundle is judged by its members, whose best ten must include a
#' gene of the cell type. Another source is judged by its members and its top
#' `n` markers, among the catalogue's genes and 2,000 others. A programme or a
#' technical family always needs three of the best ten. Types from outside the
#' tissue that matches best need a p-value 100 times smaller.
#'
#' With profiles, the markers of all sources are pooled, and each source's share
#' of each marker is correlated with each profile's share. Whole profiles would
#' all correlate, as they share their bright features. A match is poor below
#' `minCorrelation`, and tied if the runner-up is within 0.05.
#'
#' @inheritParams mixingProportions
#' @param reference `NULL` for the catalogue. Or gene sets, as a named list of
#'   feature names, a table of markers or a GSEABase `GeneSet` or collection; or
#'   two or more profiles on the linear scale, as the named columns of a matrix,
#'   data frame or other [container][conemix-input].
#' @param n Integer, the number of markers per source to compare.
#' @param maxFdr,minCorrelation Numbers, what counts as a good match.
#'
#' @return A data frame with a row per `source`: the proposed `name`, which is
#'   `NA` for a poor or tied match; the `best` match and the `runnerUp`; their
#'   `fdr` and `runnerUpFdr`, or `correlation` and `runnerUpCorrelation`; and
#'   whether they are `tied`. With gene sets, `overlap` counts the markers in
#'   the best set. With the catalogue, `kind` is `"cell type"`, `"programme"`,
#'   `"technical"` or `NA`.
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
#'
#' # With gene symbols, no reference is needed.
#' x <- mixtures$X
#' hepatocyte <- subset(cellMarkers("liver"), source == "Hepatocyte")$feature
#' rownames(x)[seq_along(hepatocyte)] <- hepatocyte
#' identifySources(cam(x, k = 3))
#' @export
identifySources <- function(fit, reference = NULL, k = nSources(fit), n = 100,
    maxFdr = 0.05, minCorrelation = 0.5) {
    n <- .checkCount(n, "n")
    maxFdr <- .checkNumber(maxFdr, "maxFdr", 0, 1)
    minCorrelation <- .checkNumber(minCorrelation, "minCorrelation", -1, 1)
    matches <- if (is.null(reference)) {
        .catalogueMatches(
            list(.model(fit, k, sources = FALSE)), .fitData(fit),
            .fitControl(fit), n, maxFdr
        )[[1L]] %||% .refuseUnknownIds(.fitData(fit), "give a {.arg reference}")
    } else if (.isFeatureSets(reference)) {
        .matchToSets(fit, k, reference, n, maxFdr)
    } else {
        .matchToProfiles(fit, k, reference, n, minCorrelation)
    }
    name <- replace(matches$best, !matches$good | matches$tied, NA)
    name[!is.na(name)] <- make.unique(name[!is.na(name)])
    data.frame(
        source = sourceNames(fit, k), name = name,
        matches[setdiff(names(matches), c("good", "lineage"))], row.names = NULL
    )
}

.matchToSets <- function(fit, k, reference, n, maxFdr) {
    data <- .fitData(fit)
    ids <- .featureIds(data)
    markers <- .markerScores(fit, k)
    sets <- .asFeatureSets(reference, "reference", data)
    # Rows of one name count as one feature.
    universe <- unique(ids[!is.na(markers$source)])
    sets <- lapply(.findSets(sets, data, "reference"), function(rows) {
        intersect(ids[rows], universe)
    })
    .checkOverlap(unlist(sets), "reference", universe)
    own <- lapply(.topMarkers(markers, n, 1), function(rows) unique(ids[rows]))
    sets <- sets[lengths(sets) > 0L]
    .bestSets(.enrichment(own, sets, length(universe)), maxFdr)
}

.matchToProfiles <- function(fit, k, reference, n, minCorrelation) {
    known <- .readReference(reference, "reference", .fitData(fit))
    profiles <- known$profiles
    if (ncol(profiles) < 2L || is.null(colnames(profiles)) ||
        min(profiles) < 0) {
        .abort("argument", "{.arg reference} must have at least two named
            columns, and no negative values.")
    }
    rows <- unlist(.topMarkers(.markerScores(fit, k)[known$rows, ], n))
    shares <- function(x) x / pmax(rowSums(x), .Machine$double.xmin)
    correlation <- .correlation(
        shares(.model(fit, k)$sources[known$rows[rows], , drop = FALSE]),
        shares(t(shares(t(profiles)))[rows, , drop = FALSE])
    )
    top <- .topTwo(correlation, colnames(profiles), .tiedCorrelations)
    good <- correlation[top$first] >= minCorrelation
    data.frame(
        best = top$best, correlation = correlation[top$first],
        runnerUp = top$runnerUp, runnerUpCorrelation = correlation[top$second],
        tied = good & top$tied, good = good
    )
}
