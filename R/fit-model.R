# A model is one number of sources: the data are about sources %*% t(mixing),
# and the rows of `mixing` are proportional to the shares.
#   sources       S, or NULL until .sourcesOf() is asked for it
#   sampleFactor  what multiplied each sample's residual in fitting the sources
#   sectors       NULL if no cone was searched; else the `rays` (unit columns in
#                 the units of the data), their `size`, which are `edges`, the
#                 one `chosen` for each source, `error` and `optimal`; for
#                 bundles, the `closeness` of each one's members: how many times
#                 better they mark it than the features around it
#   rowSums       NULL, or the row sums that `mixing` was scaled towards
#   calibration   NULL, or what calibrateSources() found
# These have an entry for each source. All but the first may be NULL.
#   instability   the mean angle to its half-sample estimates, or NA
#   recurrence    the share of the halves in which it was found again; for a
#                 bundle, of its markers that two halves of the samples share
#   members       the rows that make up its corner or bundle, the best first
#   coherence     the median correlation of the members with it
#   suspect       NA, or the reason to doubt it
#   counted       whether it gets a share
.perSource <- c(
    "instability", "recurrence", "members", "coherence", "suspect", "counted"
)

.isBundled <- function(model) !is.null(model$sectors$closeness)

.newModel <- function(data, mixing, sampleFactor) {
    names <- colnames(mixing) %||% .numbered("source", ncol(mixing))
    dimnames(mixing) <- list(colnames(data$values), names)
    list(
        mixing = mixing, sources = NULL,
        sampleFactor = unname(sampleFactor / max(sampleFactor)), sectors = NULL,
        instability = rep(NA_real_, ncol(mixing))
    )
}

# The largest source comes first, so that the order does not depend on the seed.
.orderedModel <- function(data, sampleFactor, fields) {
    fields <- Filter(Negate(is.null), fields)
    sizes <- colSums(prop.table(abs(fields$mixing), 1L), na.rm = TRUE)
    rank <- order(!(fields$counted %||% (sizes >= 0)), -sizes)
    model <- .newModel(data, unname(fields$mixing[, rank]), sampleFactor)
    own <- intersect(.perSource, names(fields))
    model[own] <- lapply(fields[own], function(field) unname(field[rank]))
    model$sectors <- fields$sectors
    model$sectors$chosen <- fields$sectors$chosen[rank]
    model$rowSums <- fields$rowSums
    model
}

# A model of a given mixing matrix, with its sources.
.fitModel <- function(data, mixing, sampleFactor, control, compute) {
    model <- .newModel(data, mixing, sampleFactor)
    model <- .fillSources(list(model), data, control, compute)[[1L]]
    .withSources(model, data, control)
}

# Models that share their sample factors get their sources in one pass.
.fillSources <- function(models, data, control, compute) {
    sources <- .fitSources(
        data$values, lapply(models, `[[`, "mixing"), models[[1L]]$sampleFactor,
        control$upperBound, compute
    )
    Map(`[[<-`, models, "sources", sources)
}

# S follows from the data and A, so a result need not store it.
.sourcesOf <- function(data, model, control, compute = .checkCompute(1L)) {
    sources <- .fillSources(list(model), data, control, compute)[[1L]]$sources
    known <- control$prior
    if (!is.null(known$sources) && is.null(control$reestimation)) {
        sources[known$rows, ] <- known$sources
    }
    sources
}

.sharedSectors <- c("rays", "size", "edges", "closeness")

# A stored model with its S, named as the data and A are.
.withSources <- function(model, data, control) {
    sources <- model[["sources"]] %||% .sourcesOf(data, model, control)
    dimnames(sources) <- list(rownames(data$values), colnames(model$mixing))
    model$sources <- sources
    model
}
