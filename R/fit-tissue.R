# Named cell types: the catalogue's markers, corrected by the cohort's own cone.

# With fewer samples, markers agree by chance. They agree within this distance,
# which is about 1 less their correlation.
.samplesToAgree <- 8L
.agreeingDistance <- 0.8
# A type is present without its markers agreeing if their level is above this,
# which is about a hundredth of that in pure cells.
.plainLevel <- 0.03
# Markers add up to this share of cells wrongly, or miss it, in all types alike.
.sharedError <- 0.06

# What the data show, before any number of cells is put to it:
#   tissue     its `name`, and the `reason` for it
#   yardstick  what levels are measured against
#   edges      one for each type that is present, with its `lineage`
#   levels     distinct samples by those types
#   unmeasured the types with too few markers in the data to be looked for
#   unsure     for each type, the variance that its missing markers add to its
#              level, in units of that between markers; `unsureUnit` likewise
#   division   the level of the genes of cell division, if they were measured
.surveyTissue <- function(data, tissue, nThreads = 1L) {
    rows <- .geneRows(data)
    parenchymal <- .catalogue()$lineage %in% "parenchymal"
    housekeeping <- rows[.markersOf("Housekeeping")]
    yardstick <- .yardstick(
        data, housekeeping, rows[unique(.catalogue()$feature[parenchymal])]
    )
    cohort <- .cohortLevels(data, yardstick)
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
    edges <- .findEdges(markers[measured], data, cohort, nThreads)
    if (length(edges) == 0L) .refuseTissue(tissue$name)
    present <- types$source %in% names(edges)
    division <- stats::na.omit(means[.markersOf("Cell division")])
    list(
        tissue = tissue, yardstick = yardstick, edges = edges,
        lineage = types$lineage[present],
        levels = .edgeLevels(edges, cohort$read),
        unmeasured = types$source[!measured],
        unsure = vapply(listed[present], .samplingVariance, numeric(1)),
        unsureUnit = .samplingVariance(housekeeping),
        division = if (length(division) > 0L) .listLevel(division)
    )
}

.refuseTissue <- function(tissue) {
    .abort(
        "tissue", "No cell type of {.val {tissue}} was found: the markers are
        missing or too faint.", "See {.fn cellMarkers} for the genes that are
        needed, or search blind with {.fn cam}."
    )
}

# For each gene of the catalogue its row, or NA. Of several, the brightest.
.geneRows <- function(data) {
    genes <- .catalogueGenes(data)
    genes[data$excluded] <- NA
    named <- which(!is.na(genes))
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
    stats::setNames(named[match(all, genes[named])], all)
}

# Of the mean of a list, if only the rows that are not NA were measured.
.samplingVariance <- function(rows) {
    1 / max(sum(!is.na(rows)), 1L) - 1 / length(rows)
}

# An edge for each list of `markers` that is bright, or faint but in agreement.
.findEdges <- function(markers, data, cohort, nThreads) {
    x <- lapply(markers, cohort$read)
    level <- vapply(x, function(own) .listLevel(rowMeans(own)), numeric(1))
    signal <- level - cohort$background
    present <- signal > (.faintLevel + cohort$background) / 2
    members <- lapply(markers, function(rows) {
        list(rows = rows, weights = rep(1, length(rows)))
    })
    if (any(present) && length(cohort$scale$samples) >= .samplesToAgree) {
        centres <- lapply(x, .markerCentre)
        agree <- vapply(centres, function(own) {
            stats::median(own$distance) < .agreeingDistance
        }, NA)
        present <- present & (agree | signal > .plainLevel)
        candidates <- setdiff(data$usable, unlist(markers))
        added <- .featuresOnEdges(centres, candidates, data, cohort, nThreads)
        members <- Map(.edgeMembers, markers, centres, added)
    }
    Map(.newEdge, members[present], level[present], list(cohort))
}

# The model of a `survey`. Its rows of A are numbers of cells, and S is per cell.
.tissueModel <- function(data, survey, control, signal = .cellSignal()) {
    cells <- .scaleCells(survey, signal)
    tissue <- list(
        yardstick = survey$yardstick, edges = survey$edges, cells = cells
    )
    amounts <- .tissueAmounts(list(tissue = tissue), .rowReader(data))
    depth <- .sampleDepth(data, control, cohort = TRUE)$divisor
    mixing <- amounts * depth / drop(amounts %*% cells$content)
    mixing <- mixing / mean(rowSums(mixing), na.rm = TRUE)
    model <- .newModel(data, mixing, ifelse(is.na(mixing[, 1L]), 0, 1 / depth))
    members <- unname(lapply(survey$edges, `[[`, "rows")[cells$source])
    sources <- seq_along(members)
    model$sectors <- list(
        rays = .unitColumns(replace(unname(mixing), is.na(mixing), 0)),
        size = lengths(members), edges = sources, chosen = sources,
        error = NA_real_, optimal = NA
    )
    c(model, list(
        tissue = tissue, members = lapply(members, as.integer),
        name = cells$source, kind = rep("cell type", nrow(cells)),
        lineage = cells$lineage, notes = .tissueNotes(survey, cells)
    ))
}

# The cells in the samples that `read(rows)` gives, the fit's own or new ones.
.tissueAmounts <- function(model, read) {
    tissue <- model$tissue
    levels <- .edgeLevels(tissue$edges, .levelReader(read, tissue$yardstick))
    amounts <- .cellAmounts(levels, tissue$cells)
    replace(amounts, !(rowSums(amounts) > 0) %in% TRUE, NA)
}

.tissueNotes <- function(survey, cells) {
    guessed <- cells$source[!cells$fitted]
    .format(c(
        if (length(guessed) > 0L) {
            "No signal per cell is known for {guessed}: {?its/their} share{?s}
            can be compared between samples, but may be off by a factor of 3."
        },
        if (length(survey$unmeasured) > 0L) {
            "The data have too few markers to look for {survey$unmeasured}."
        }
    ))
}

# The error model of proportionIntervals().
.tissueErrors <- function(model) {
    cells <- model$tissue$cells
    shares <- prop.table(model$mixing[, seq_len(nrow(cells)), drop = FALSE], 1L)
    listed <- .scaleColumns(shares, !is.na(cells$pure))
    rest <- 1 - rowSums(listed)
    pad <- function(x) cbind(x, matrix(0, nrow(x), ncol(model$mixing) - ncol(x)))
    padded <- function(x) drop(pad(t(x)))
    list(
        amounts = pad(shares), relative = padded(cells$scatter),
        absolute = pad(0 * shares + .faintLevel),
        shared = pad(.sharedError * rest * listed / pmax(1 - rest, .faintLevel)),
        scale = diag(padded(cells$spread^2), ncol(model$mixing)),
        df = length(.usualBlood)
    )
}
