# Which cell types the data hold, and at what levels: the catalogue's markers,
# corrected by the cohort's own cone.

# With fewer samples, markers agree by chance. They agree within this distance,
# which is about 1 less their correlation.
.samplesToAgree <- 8L
.agreeingDistance <- 0.8
# Markers that follow the silent genes more closely than this show background.
.likeBackground <- 0.9
# A type is present without its markers agreeing if their level is above this,
# which is about a hundredth of that in pure cells.
.plainLevel <- 0.03

# What the data show, before any number of cells is put to it:
#   tissue     its `name`, and the `reason` for it
#   yardstick  what levels are measured against
#   edges      one for each type that is present, with its `lineage`
#   levels     distinct samples by those types
#   apart      the rows that vary most and lie on no edge, if that can be told
#   unmeasured the types with too few markers in the data to be looked for
#   unsure     for each type, the variance that its missing markers add to its
#              level, in units of that between markers; `unsureUnit` likewise
#   division   the level of the genes of cell division, if they were measured
.surveyTissue <- function(data, tissue, nThreads = 1L) {
    rows <- .geneRows(data)
    parenchymal <- .catalogue()$lineage %in% "parenchymal"
    silent <- rows[unique(.catalogue()$feature[parenchymal])]
    housekeeping <- rows[.markersOf("Housekeeping")]
    cohort <- .cohortLevels(data, housekeeping, silent)
    means <- rows
    means[!is.na(rows)] <- rowMeans(cohort$read(rows[!is.na(rows)]))
    means <- pmax(means - cohort$background, 0)
    tissue <- .chooseTissue(tissue, means)
    types <- .typesOf(tissue$name)
    listed <- lapply(stats::setNames(nm = types$source), function(type) {
        unname(rows[.markersOf(type)])
    })
    markers <- lapply(listed, function(own) own[!is.na(own)])
    measured <- lengths(markers) >= .fewestMarkers
    found <- .findEdges(markers[measured], data, cohort, nThreads)
    if (length(found$edges) == 0L) .refuseTissue(tissue$name)
    present <- types$source %in% names(found$edges)
    division <- stats::na.omit(means[.markersOf("Cell division")])
    found <- c(found, cohort[c("yardstick", "background")])
    levels <- .edgeLevels(found, .rowReader(data))
    c(found, list(
        tissue = tissue, lineage = types$lineage[present],
        levels = .zeroFilled(levels[cohort$scale$samples, , drop = FALSE]),
        unmeasured = types$source[!measured],
        unsure = vapply(listed[present], .samplingVariance, numeric(1)),
        unsureUnit = .samplingVariance(housekeeping),
        division = if (length(division) > 0L) .listLevel(division)
    ))
}

# For each gene of the catalogue its row, or NA. Of several, the brightest.
.geneRows <- function(data) {
    named <- setdiff(data$genes$row, data$excluded)
    if (length(named) < .fewestMarkers) {
        .abort(
            "input", "The features are no genes that the catalogue knows:
            {(.firstFew(.featureIds(data)))}.", "Name the rows, or a column of
            their annotation, by human or mouse gene symbols, Ensembl or Entrez
            ids. For other features use {.fn cam} or {.fn camGuided}."
        )
    }
    x <- .readRows(data$values, named)
    seen <- rowMeans(is.na(x)) < 0.5
    named <- named[seen][order(-rowMeans(x, na.rm = TRUE)[seen])]
    all <- unique(.catalogue()$feature)
    symbols <- data$genes$symbol[match(named, data$genes$row)]
    stats::setNames(named[match(all, symbols)], all)
}

# An edge for each list of `markers` that is bright, or faint but in agreement.
# Probes differ in their background by about as much as it is high.
.findEdges <- function(markers, data, cohort, nThreads) {
    x <- lapply(markers, cohort$read)
    level <- vapply(x, function(own) .listLevel(rowMeans(own)), numeric(1))
    signal <- level - cohort$background
    present <- signal > (.faintLevel + cohort$background) / 2
    members <- lapply(markers, function(rows) {
        list(rows = rows, weights = rep(1, length(rows)))
    })
    around <- NULL
    if (any(present) && length(cohort$scale$samples) >= .samplesToAgree) {
        centres <- lapply(x, .markerCentre)
        plain <- signal > .plainLevel + 3 * cohort$background
        present <- present & (plain | .markersAgree(centres, cohort))
        candidates <- setdiff(data$usable, unlist(markers))
        around <- .aroundEdges(centres, candidates, data, cohort, nThreads)
        members <- Map(.edgeMembers, markers, centres, around$added)
    }
    list(
        edges = Map(.newEdge, members[present], level[present], list(cohort)),
        apart = around$apart
    )
}

.markersAgree <- function(centres, cohort) {
    vapply(centres, function(own) {
        stats::median(own$distance) < .agreeingDistance &&
            .correlation(cbind(own$centre), cohort$silent) < .likeBackground
    }, NA)
}

.refuseTissue <- function(tissue) {
    .abort(
        "tissue", "No cell type of {.val {tissue}} was found: the markers are
        missing or too faint.", "See {.fn cellMarkers} for the genes that are
        needed, or search blind with {.fn cam}."
    )
}

# Of the mean of a list, if only the rows that are not NA were measured.
.samplingVariance <- function(rows) {
    1 / max(sum(!is.na(rows)), 1L) - 1 / length(rows)
}
