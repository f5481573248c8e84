# What else varies in a tissue: bundles that follow none of its cell types.

# The search is a small one, so that it does not set the time: its features,
# bundles and splits of the samples.
.otherFeatures <- 1000L
.otherBundles <- 10L
.otherTrials <- 4L
# A feature follows a cell type that explains this share of its variance.
.followsType <- 0.5

# A list of the model of `cells` and, if the other rows hold any bundles, a
# larger one in which those follow without a share.
.withOtherBundles <- function(cells, data, control, compute) {
    if (length(data$distinct) < .cohortSamples ||
        !is.null(.obstacleToBundles(data))) {
        return(list(cells))
    }
    searched <- replace(data, "usable", list(.rowsApart(cells, data)))
    control[c("nSectors", "nTrials")] <- list(.otherBundles, .otherTrials)
    found <- if (is.null(.obstacleToBundles(searched))) {
        tryCatch(
            .recurringBundles(searched, control, compute),
            conemix_k_error = function(none) NULL
        )
    }
    if (NROW(found$table) == 0L) {
        return(list(cells))
    }
    larger <- .addBundles(cells, found, data, control)
    names <- colnames(larger$mixing)[!larger$table$counted]
    names <- names[order(startsWith(names, "bundle"))]
    cells$notes[["bundles"]] <- .format("Also found, and given no share:
        {(.firstFew(names, 5L))}. See them with
        sourceTable(fit, k = {ncol(larger$mixing)}).")
    list(cells, larger)
}

# Of the brighter half of the rows, those that vary most and follow no type.
.rowsApart <- function(model, data) {
    rows <- utils::head(data$usable, length(data$usable) %/% 2L)
    depth <- 1 / model$sampleFactor[data$distinct]
    rows <- .variableRows(data, rows, depth, 0, 1L, 2L * .otherFeatures)
    x <- t(.readDistinct(data, rows)) / depth
    abundance <- .edgeAmounts(model$estimator$edges, .rowReader(data))
    abundance <- .zeroFilled(abundance)[data$distinct, , drop = FALSE] / depth
    # A type cannot make a feature vary more than the type itself does.
    variation <- function(x) matrixStats::colSds(x) / colMeans(x)
    r <- pmax(.correlation(x, abundance), 0)
    steepest <- outer(1 / variation(x), variation(abundance))
    slope <- pmin(r, steepest, na.rm = TRUE)
    follows <- matrixStats::rowMaxs(slope * (2 * r - slope)) > .followsType
    utils::head(
        setdiff(rows[!follows], unlist(model$table$members)), .otherFeatures
    )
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
        as.list(model$samples), model$notes
    )
}
