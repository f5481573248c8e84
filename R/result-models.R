# Turns the cones that the core found into models in the units of the data.
# The largest source comes first, so that the order does not depend on the seed.
.buildModels <- function(data, problem, cones, compute) {
    cones <- lapply(cones, .toSampleSpace, problem, data)
    mixings <- lapply(cones, `[[`, "mixing")
    mixings <- if (problem$control$method == "classic") {
        sources <- .fitSources(
            data$values, mixings, problem$sampleFactor, Inf, compute
        )
        Map(.scaleToEqualSums, mixings, lapply(sources, colSums))
    } else {
        lapply(cones, .scaleRefined, problem)
    }
    ranks <- lapply(mixings, function(mixing) {
        order(-colSums(prop.table(abs(mixing), 1L), na.rm = TRUE))
    })
    mixings <- Map(function(mixing, rank) mixing[, rank], mixings, ranks)
    models <- .fitModels(
        data, mixings, problem$sampleFactor, problem$control$upperBound,
        compute
    )
    Map(function(model, cone, rank) {
        cone$chosen <- cone$chosen[rank]
        model$sectors <- cone[
            c("rays", "size", "edges", "chosen", "error", "optimal")
        ]
        model$rowSums <- problem$rowSums
        model$instability <- cone$instability[rank] %||% model$instability
        model
    }, models, cones, ranks)
}

.toSampleSpace <- function(cone, problem, data) {
    convert <- function(rays) {
        if (!is.null(problem$basis)) rays <- problem$basis %*% rays
        rays / (problem$sampleFactor / max(problem$sampleFactor))
    }
    cone$rays <- .unitColumns(convert(cone$rays))
    edges <- convert(cone$mixing)
    # Pure features of non-negative data are non-negative, so the edges are.
    if (data$range[[1L]] >= 0) edges <- pmax(edges, 0)
    cone$mixing <- .unitColumns(edges)
    cone
}

.scaleRefined <- function(cone, problem) {
    noise <- cone$noise * sqrt(problem$nSamples)
    if (!problem$control$stages[["scalePrior"]]) noise <- 0
    .scaleToRowSums(cone$mixing, problem$rowSums, noise, problem$sampleFactor)
}

# A model is one number of sources: the data are about sources %*% t(mixing),
# and the rows of `mixing` are proportional to the shares.
#   sampleFactor  what multiplied each sample's residual in fitting the sources
#   sectors       NULL if no cone was searched; else the `rays` (unit columns in
#                 the units of the data), their `size`, which are `edges`, the
#                 one `chosen` for each source, `error` and `optimal`
#   rowSums       NULL, or the row sums that `mixing` was scaled towards
#   instability   each source's mean angle to its half-sample estimates, or NA
.fitModels <- function(data, mixings, sampleFactor, upperBound, compute) {
    mixings <- lapply(mixings, function(mixing) {
        names <- colnames(mixing) %||% .numbered("source", ncol(mixing))
        dimnames(mixing) <- list(colnames(data$values), names)
        mixing
    })
    sources <- .fitSources(
        data$values, mixings, sampleFactor, upperBound, compute
    )
    Map(function(mixing, sources) {
        list(
            mixing = mixing, sources = sources,
            sampleFactor = unname(sampleFactor / max(sampleFactor)),
            sectors = NULL, instability = rep(NA_real_, ncol(mixing))
        )
    }, mixings, sources)
}

# S follows from the data and A, so a result need not store it.
.sourcesOf <- function(data, model, control) {
    sources <- .fitSources(
        data$values, list(model$mixing), model$sampleFactor,
        control$upperBound, .checkCompute(1L)
    )[[1L]]
    known <- control$prior
    if (!is.null(known$sources) && is.null(control$reestimation)) {
        sources[known$rows, ] <- known$sources
    }
    sources
}
