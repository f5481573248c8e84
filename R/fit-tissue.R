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
    tissue <- list(
        yardstick = survey$yardstick, edges = survey$edges, cells = cells
    )
    amounts <- .tissueAmounts(list(tissue = tissue), .rowReader(data))
    depth <- .sampleDepth(data, control, cohort = TRUE)$divisor
    mixing <- amounts * depth / drop(amounts %*% cells$content)
    mixing <- mixing / mean(rowSums(mixing), na.rm = TRUE)
    model <- .newModel(data, mixing, ifelse(is.na(mixing[, 1L]), 0, 1 / depth))
    edges <- unname(survey$edges[cells$source])
    .withEdges(c(model, list(
        tissue = tissue, rowSums = rowSums(mixing),
        members = lapply(edges, function(own) as.integer(own$rows)),
        coherence = vapply(edges, function(own) own$coherence %||% NA_real_, 0),
        name = cells$source, kind = rep("cell type", nrow(cells)),
        lineage = cells$lineage, notes = .tissueNotes(survey, cells)
    )))
}

# A list of the model of `cells` and, if the rows that stand `apart` hold any
# bundles, a larger one in which those follow without a share.
.withOtherBundles <- function(cells, apart, data, control, compute) {
    data$usable <- utils::head(apart, .otherFeatures)
    if (!is.null(.obstacleToBundles(data))) {
        return(list(cells))
    }
    control[c("nSectors", "nTrials")] <- list(.otherBundles, .otherTrials)
    found <- tryCatch(
        .findBundles(data, control, compute),
        conemix_k_error = function(none) NULL
    )
    if (length(found$members) == 0L) {
        return(list(cells))
    }
    data$usable <- seq_len(nrow(data$values))
    larger <- .addBundles(cells, found, .catalogueSets(data))
    cells$notes <- c(cells$notes, .format("Also found, and given no share:
        {(.firstFew(colnames(larger$mixing)[!larger$counted], 5L))}. Read them
        with k = {ncol(larger$mixing)}."))
    list(cells, larger)
}

.addBundles <- function(model, found, known) {
    named <- .nameSets(found$members, known)
    name <- ifelse(named$good & !named$tied, named$best, NA_character_)
    labels <- ifelse(is.na(name), paste0("bundle", cumsum(is.na(name))), name)
    k <- ncol(model$mixing)
    # A bundle has no scale, so its column is that of a rare type.
    mixing <- cbind(model$mixing, found$abundance * model$rowSums / 100)
    colnames(mixing) <- make.unique(c(colnames(model$mixing), labels))
    none <- rep(NA_real_, length(name))
    added <- list(
        members = found$members, name = name, kind = named$kind,
        lineage = named$lineage, coherence = none, instability = none
    )
    model[names(added)] <- Map(c, model[names(added)], added)
    model$mixing <- mixing
    model$recurrence <- c(rep(NA_real_, k), found$recurrence)
    model$suspect <- c(rep(NA_character_, k), found$suspect)
    model$counted <- seq_len(ncol(mixing)) <= k
    .withEdges(model)
}

# Each source is one edge of the cone.
.withEdges <- function(model) {
    mixing <- unname(model$mixing)
    sources <- seq_len(ncol(mixing))
    model$sectors <- list(
        rays = .unitColumns(replace(mixing, is.na(mixing), 0)),
        size = lengths(model$members), edges = sources, chosen = sources,
        error = NA_real_, optimal = NA
    )
    model
}

# The cells in the samples that `read(rows)` gives, the fit's own or new ones.
.tissueAmounts <- function(model, read) {
    tissue <- model$tissue
    levels <- .edgeLevels(tissue$edges, .levelReader(read, tissue$yardstick))
    amounts <- .cellAmounts(levels, tissue$cells)
    nOthers <- max(ncol(model$mixing) - ncol(amounts), 0L)
    amounts <- cbind(amounts, matrix(0, nrow(amounts), nOthers))
    replace(amounts, !(rowSums(amounts) > 0) %in% TRUE, NA)
}

.tissueNotes <- function(survey, cells) {
    guessed <- cells$source[!cells$fitted]
    background <- survey$edges[[1L]]$background
    .format(c(
        if (!any(cells$fitted)) {
            "No signal per cell is known in this tissue, so all cells are taken
            to hold the same RNA. Shares can be compared between samples, but
            may be off by a factor of 3: see calibrateSources()."
        } else if (length(guessed) > 0L) {
            "No signal per cell is known for {guessed}: {?its/their} share{?s}
            can be compared between samples, but may be off by a factor of 3."
        },
        if (length(survey$unmeasured) > 0L) {
            "The data have too few markers to look for {survey$unmeasured}."
        },
        if (background > .highBackground) {
            "Genes that should be silent have {round(100 * background)}% of the
            level of housekeeping genes. Such a background raises the shares of
            rare types, and flattens differences."
        },
        if (survey$tissue$name == "blood" &&
            isTRUE(survey$division > .tumourDivision / 2)) {
            "Many cells are dividing. Leukaemic cells count as the type that
            they resemble, or as Other, and the shares are then rough."
        }
    ))
}

# The error model of proportionIntervals().
.tissueErrors <- function(model) {
    cells <- model$tissue$cells
    own <- seq_len(nrow(cells))
    shares <- prop.table(model$mixing[, own, drop = FALSE], 1L)
    listed <- .scaleColumns(shares, !is.na(cells$pure))
    total <- pmax(rowSums(listed), .Machine$double.eps)
    # The cells that the least level which can be seen stands for.
    least <- .faintLevel + model$tissue$edges[[1L]]$background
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
