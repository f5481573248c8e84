# Named cell types and their shares, from a survey of the catalogue's markers.

# The types together can have this share of the cells too much or too little,
# however few they are.
.sharedError <- 0.08
# The fitted errors rest on a few studies, and count as this many values.
.signalDf <- 10
# A background above this level hides types that have 1% of the RNA.
.highBackground <- 0.03
# The search for other bundles is a small one, so that it does not set the time:
# its features, bundles and splits of the samples.
.otherFeatures <- 1000L
.otherBundles <- 10L
.otherTrials <- 4L

# Its rows of A are numbers of cells, so its S is per cell.
.tissueModel <- function(data, survey, control, signal = .cellSignal()) {
    cells <- .scaleCells(survey, signal)
    estimator <- c(
        kind = "tissue", survey[c("edges", "yardstick", "background")],
        list(cells = cells)
    )
    amounts <- .tissueAmounts(estimator, .rowReader(data))
    depth <- .sampleDepth(data, control, cohort = TRUE)$divisor
    mixing <- amounts * depth / drop(amounts %*% cells$content)
    mixing <- mixing / mean(rowSums(mixing), na.rm = TRUE)
    members <- lapply(unname(survey$edges[cells$source]), function(edge) {
        as.integer(edge$rows)
    })
    table <- list(
        origin = "markers", name = cells$source, kind = "cell type",
        lineage = cells$lineage, members = members,
        scores = lapply(members, .scoresByRank),
        coherence = .memberCoherence(members, mixing / depth, data, depth)
    )
    .newModel(
        data, mixing, ifelse(is.na(mixing[, 1L]), 0, 1 / depth), table, "cells",
        estimator, .sourcesAsSectors(mixing, members), rowSums(mixing),
        notes = .tissueNotes(survey, cells)
    )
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

# A list of the model of `cells` and, if the rows that stand `apart` hold any
# bundles, a larger one in which those follow without a share.
.withOtherBundles <- function(cells, apart, data, control, compute) {
    searched <- replace(data, "usable", list(utils::head(apart, .otherFeatures)))
    if (!is.null(.obstacleToBundles(searched))) {
        return(list(cells))
    }
    control[c("nSectors", "nTrials")] <- list(.otherBundles, .otherTrials)
    found <- tryCatch(
        .recurringBundles(searched, control, compute),
        conemix_k_error = function(none) NULL
    )
    if (NROW(found$table) == 0L) {
        return(list(cells))
    }
    larger <- .addBundles(cells, found, data, control)
    cells$notes[["bundles"]] <- .format("Also found, and given no share:
        {(.firstFew(colnames(larger$mixing)[!larger$table$counted], 5L))}. See
        them with sourceTable(fit, k = {ncol(larger$mixing)}).")
    list(cells, larger)
}

.addBundles <- function(model, found, data, control) {
    found$table$counted <- FALSE
    found$table$scores <- lapply(found$table$members, .scoresByRank)
    # A bundle has no scale, so its column is that of a rare type.
    bundles <- .newModel(
        data, found$abundance * model$rowSums / 100, model$sampleFactor,
        as.list(found$table), "relative"
    )
    bundles <- .nameSources(list(bundles), data, control)[[1L]]
    name <- bundles$table$name
    unnamed <- !name %in% .catalogueSources()$source
    name[unnamed] <- .numbered("bundle", sum(unnamed))
    mixing <- cbind(model$mixing, bundles$mixing)
    colnames(mixing) <- make.unique(c(colnames(model$mixing), name))
    table <- Map(c, model$table, bundles$table)
    .newModel(
        data, mixing, model$sampleFactor, table, model$unit, model$estimator,
        .sourcesAsSectors(mixing, table$members), model$rowSums,
        notes = model$notes
    )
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

# The cells in the samples that `read(rows)` gives, the fit's own or new ones.
# Of `k` sources, those after the cell types take no share and get zero.
.tissueAmounts <- function(estimator, read, k = nrow(estimator$cells)) {
    amounts <- .cellAmounts(.edgeLevels(estimator, read), estimator$cells)
    amounts <- cbind(amounts, matrix(0, nrow(amounts), k - ncol(amounts)))
    replace(amounts, !(rowSums(amounts) > 0) %in% TRUE, NA)
}

.tissueNotes <- function(survey, cells) {
    guessed <- cells$source[!cells$fitted]
    background <- survey$background
    .format(c(
        content = if (!any(cells$fitted)) {
            "No signal per cell is known in this tissue, so all cells are taken
            to hold the same RNA. Shares can be compared between samples, but
            may be off by a factor of 3: see calibrateSources()."
        } else if (length(guessed) > 0L) {
            "No signal per cell is known for {guessed}: {?its/their} share{?s}
            can be compared between samples, but may be off by a factor of 3."
        },
        unmeasured = if (length(survey$unmeasured) > 0L) {
            "The data have too few markers to look for {survey$unmeasured}."
        },
        background = if (background > .highBackground) {
            "Genes that should be silent have {round(100 * background)}% of the
            level of housekeeping genes. Such a background raises the shares of
            rare types, and flattens differences."
        },
        division = if (survey$tissue$name == "blood" &&
            isTRUE(survey$division > .tumourDivision / 2)) {
            "Many cells are dividing. Leukaemic cells count as the type that
            they resemble, or as Other, and the shares are then rough."
        }
    ))
}

# The error model of proportionIntervals().
.tissueErrors <- function(model) {
    cells <- model$estimator$cells
    own <- seq_len(nrow(cells))
    shares <- prop.table(model$mixing[, own, drop = FALSE], 1L)
    listed <- .scaleColumns(shares, !is.na(cells$pure))
    total <- pmax(rowSums(listed), .Machine$double.eps)
    # The cells that the least level which can be seen stands for.
    least <- .faintLevel + model$estimator$background
    least <- least / cells$pure / cells$content
    perCell <- drop(shares %*% cells$content)
    # Sources that take no share have no error.
    widen <- diag(ncol(model$mixing))[own, , drop = FALSE]
    list(
        amounts = shares %*% widen, relative = drop(cells$scatter %*% widen),
        absolute = outer(perCell, replace(least, is.na(least), 0)) %*% widen,
        shared = (.sharedError * (1 - total) * listed / total) %*% widen,
        scale = crossprod(cells$spread * widen), df = .signalDf
    )
}
