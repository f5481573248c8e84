# Named cell types and their shares, from the catalogue's markers.

# A background above the first level hides types that have 1% of the RNA. Above
# the second, expressed and silent genes can hardly be told apart.
.highBackground <- c(array = 0.03, centred = 0.6)
# The markers of one list differ in level by this much, in logs.
.markerSpread <- 1.2

# The `types` of a tissue, ready to be measured: their `edges`, their `levels`
# in the data, and the table of `cells`, to which the rest is added.
.measureTypes <- function(types, survey, data, form) {
    anchors <- lapply(types$markers, function(genes) {
        as.integer(stats::na.omit(survey$geneRows[genes]))
    })
    nListed <- pmax(lengths(types$markers), 1L)
    enough <- lengths(anchors) >= pmin(.fewestMarkers, nListed / 2)
    anchors[!enough] <- list(integer())
    rows <- anchors
    own <- lengths(types$rows) > 0L
    rows[own] <- types$rows[own]
    anchors[!enough] <- rows[!enough]
    all <- unique(unlist(c(rows, anchors)))
    if (length(all) == 0L) {
        .abort(
            "tissue", "The data have too few markers of any cell type of this
            tissue.", "Name the rows by gene symbols, and see {.fn cellMarkers}
            for the genes that are needed. Or search blind with {.fn cam}."
        )
    }
    levels <- .readLevels(.rowReader(data), all, survey$yardstick)$levels
    means <- rowMeans(levels[, data$distinct, drop = FALSE], na.rm = TRUE)
    names(means) <- all
    edges <- Map(.typeEdge, rows, anchors, list(.zeroFilled(means)))
    rest <- if (form == "tumour") c("Tumour", "parenchymal") else c("Other", NA)
    cells <- data.frame(
        source = c(types$source, rest[[1L]]),
        lineage = c(types$lineage, rest[[2L]]),
        parent = c(types$parent, NA), detail = c(types$detail, 1L),
        usual = c(types$usual, NA), measured = c(lengths(rows) > 0L, TRUE),
        bias = c(.lengthBias(anchors, survey$yardstick, survey$geneRows), 1),
        # The variance that a list's missing markers add to its level.
        unsure = .markerSpread^2 *
            c(pmax(1 / pmax(lengths(anchors), 1L) - 1 / nListed, 0), 0)
    )
    list(
        edges = edges, cells = cells,
        levels = .edgeLevels(edges, survey$yardstick, .rowReader(data))
    )
}

# Its rows of A are numbers of cells, so its S is per cell.
.tissueModel <- function(data, survey, types, detail, control) {
    form <- .catalogueTissues()[control$tissue$name, "form"]
    found <- .measureTypes(types, survey, data, form)
    cells <- cbind(found$cells, .signalOf(found$cells$source, form))
    cells$pure <- cells$pure * cells$bias
    isHuman <- mean(data$genes$isMouse) < 0.5
    if (!isHuman) {
        cells$checked <- FALSE
        cells$spread <- pmax(cells$spread, .unknownCell$spread / 2)
    }
    cells$spread <- sqrt(cells$spread^2 + cells$unsure)
    cells <- .scaleCells(
        cells, found$levels[data$distinct, , drop = FALSE], form, isHuman
    )
    estimator <- list(
        kind = "tissue", edges = found$edges, yardstick = survey$yardstick,
        cells = cells, form = form, loadings = .cellsShown(cells, detail)
    )
    depth <- .sampleDepth(data, control, cohort = TRUE)$divisor
    amounts <- .cellAmounts(found$levels, cells, form)
    mixing <- amounts %*% estimator$loadings * depth
    mixing <- mixing / mean(rowSums(mixing), na.rm = TRUE)
    shown <- match(colnames(mixing), cells$source)
    members <- lapply(found$edges[shown], function(edge) as.integer(edge$rows))
    table <- c(cells[shown, c("lineage", "parent")], list(
        origin = "markers", name = colnames(mixing), kind = "cell type",
        members = members, scores = lapply(members, .scoresByRank),
        coherence = .memberCoherence(members, mixing / depth, data, depth)
    ))
    .newModel(
        data, mixing, ifelse(is.na(mixing[, 1L]), 0, 1 / depth), table, "cells",
        estimator, .sourcesAsSectors(mixing, members), rowSums(mixing),
        list(tissue = .likeliestTissues(survey$scores)),
        .tissueNotes(survey, cells, shown, form)
    )
}

# Cells by sources: which of the `cells` are the sources at this `detail`. A
# main type that only a finer detail shows is a part of the rest.
.cellsShown <- function(cells, detail) {
    visible <- cells$detail <= detail
    shown <- visible & !cells$source %in% cells$parent[visible]
    loadings <- diag(nrow(cells))
    loadings[!visible & is.na(cells$parent), nrow(cells)] <- 1
    `colnames<-`(loadings, cells$source)[, shown, drop = FALSE]
}

# The cells in the samples that `read(rows)` gives. Of `k` sources, those after
# the cell types take no share and get zero.
.tissueAmounts <- function(estimator, read, k) {
    levels <- .edgeLevels(estimator$edges, estimator$yardstick, read)
    rule <- if (estimator$form == "former") .formerCellAmounts else .cellAmounts
    amounts <- rule(levels, estimator$cells, estimator$form) %*%
        estimator$loadings
    cbind(amounts, matrix(0, nrow(amounts), k - ncol(amounts)))
}

.scoresByRank <- function(members) 1 + rev(seq_along(members)) / length(members)

# The median correlation of each source's members with its `abundance`.
.memberCoherence <- function(members, abundance, data, depth) {
    filled <- which(!is.na(abundance[, 1L]))
    vapply(seq_along(members), function(j) {
        if (length(filled) < 3L || length(members[[j]]) == 0L) {
            return(NA_real_)
        }
        x <- t(.fillWithRowMeans(.readRows(data$values, members[[j]]))) / depth
        stats::median(.correlation(
            x[filled, , drop = FALSE], abundance[filled, j, drop = FALSE]
        ))
    }, numeric(1))
}

# Each source is one edge of the cone.
.sourcesAsSectors <- function(mixing, members) {
    sources <- seq_along(members)
    list(
        rays = .unitColumns(.zeroFilled(unname(mixing))),
        size = lengths(members), edges = sources, chosen = sources,
        error = NA_real_, optimal = NA
    )
}

# The notes that say why all the shares may be wrong are also warnings.
.tissueNotes <- function(survey, cells, shown, form) {
    unchecked <- cells$source[shown][!cells$checked[shown]]
    unchecked <- setdiff(unchecked, "Other")
    unmeasured <- cells$source[shown][!cells$measured[shown]]
    background <- stats::median(survey$background, na.rm = TRUE)
    nFound <- survey$yardstick$found * length(.markersOf("Housekeeping"))
    notes <- .format(c(
        rest = if (form == "tumour") {
            "Tumour is all that is not immune or stromal, normal epithelium
            included."
        },
        content = if (!any(cells$checked[shown])) {
            "No cell counts were at hand to check this tissue and species.
            Shares can be compared between samples, but may be off by a factor
            of 3: see calibrateSources()."
        } else if (length(unchecked) > 0L) {
            "Not checked against cell counts: {unchecked}. Such a share can be
            compared between samples, but may be off by a factor of 3."
        },
        unmeasured = if (length(unmeasured) > 0L) {
            "The data have too few markers to look for {unmeasured}. Such a type
            gets zero, or its usual part of its parent type."
        },
        yardstick = if (nFound < .fewestHousekeeping) {
            "The data have only {round(nFound)} of the housekeeping genes that
            markers are measured against, as a panel or a filtered table does.
            The shares may be far off: give all genes if you can."
        } else if (survey$ofProteins) {
            "Histones stand above the ribosomal genes, as in a proteome. The
            catalogue's numbers are for RNA, so the shares may be far off."
        } else if (background > .highBackground[["centred"]]) {
            "Genes that should be silent are about as high as housekeeping
            genes, as in centred values or ratios. The shares mean little: give
            the data from before that step."
        },
        background = if (background > .highBackground[["array"]]) {
            "Genes that should be silent have {round(100 * background)}% of the
            level of housekeeping genes. Such a background hides rare types, and
            flattens differences."
        }
    ))
    if ("yardstick" %in% names(notes)) {
        .warn("yardstick", "{notes[['yardstick']]}")
    }
    if (length(unmeasured) > 0L) .inform("overlap", "{notes[['unmeasured']]}")
    notes
}
