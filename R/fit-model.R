# The model that every fit returns, for one number of sources. The data are
# about sources %*% t(mixing), and the rows of `mixing` are proportional to the
# shares. The parts of a model:
#   mixing        A, samples by sources; a sample without amounts has NA
#   sources       S, or NULL until .withSources() is asked for it
#   table         a row per source, with the columns of .sourceColumns
#   unit          what A means: one of .units
#   estimator     how a sample gets its amounts: one `kind` of .estimatorParts
#   notes         sentences for the printout, by name
#   samples       a row per sample, with any evidence that the fit recorded
#   sampleFactor  what multiplied each sample's residual in fitting S
#   rowSums       the row sums that A was scaled towards, or NULL
#   sectors       the cone's `rays` (unit columns in the units of the data),
#                 their `size`, which are `edges`, the one `chosen` for each
#                 source, and that choice's `error` and whether it is `optimal`
#   calibration   NULL until calibrateSources() sets it
#   noise         NULL, or each feature's noise if the data stay in a file

# Shares of cells; shares of the measured signal; amounts that can only be
# compared between samples; or the unit of a reference, a mixing matrix or a
# calibration that the user gave.
.units <- c("cells", "signal", "relative", "given")

# Amounts come from `markers`, from markers and the RNA content of a `tissue`'s
# cells, from the `profiles` in the fit's own S, or from a user's `reference`.
.estimatorParts <- list(
    markers = c("edges", "loadings", "signed"),
    tissue = c("edges", "yardstick", "cells", "form", "loadings"),
    profiles = character(),
    reference = c("rows", "profiles", "precision", "rest", "factors")
)

# A source is found blind, as the `corner` of a cone or as a `bundle`, or is
# known by its `markers`, its `profile` or its column of the `mixing` matrix.
.blindOrigins <- c("corner", "bundle")
.origins <- c(.blindOrigins, "markers", "profile", "mixing")

# The columns of a model's table, with their defaults.
.sourceColumns <- list(
    origin = NA_character_,
    # What the catalogue calls the source.
    name = NA_character_, kind = NA_character_, lineage = NA_character_,
    parent = NA_character_,
    # Whether it takes a share, and any reason to doubt it.
    counted = TRUE, suspect = NA_character_,
    # The rows that define it, best first. Where S is too uncertain to rank
    # markers by, the members have `scores`, of 1 or more.
    members = list(integer()), scores = list(numeric()),
    # The members' median correlation with it; how often halves of the data
    # show it again; and its mean angle to their estimates.
    coherence = NA_real_, recurrence = NA_real_, instability = NA_real_
)

# `table` may leave out columns. Without `suspect`, the sources are judged here.
.newModel <- function(data, mixing, sampleFactor, table, unit,
    estimator = list(kind = "profiles"), sectors = NULL, rowSums = NULL,
    samples = list(), notes = character()) {
    table <- Filter(Negate(is.null), table)
    stopifnot(
        unit %in% .units, table$origin %in% .origins,
        names(table) %in% names(.sourceColumns),
        lengths(table) %in% c(1L, ncol(mixing)),
        setequal(names(estimator)[-1L], .estimatorParts[[estimator$kind]]),
        length(names(notes)) == length(notes)
    )
    names <- colnames(mixing) %||% .numbered("source", ncol(mixing))
    dimnames(mixing) <- list(colnames(data$values), names)
    table$suspect <- table$suspect %||% .suspectsOf(mixing, rowSums, data)
    table <- replace(.sourceColumns, names(table), table)
    list(
        mixing = mixing, sources = NULL,
        table = list2DF(lapply(table, rep_len, ncol(mixing))), unit = unit,
        estimator = estimator, notes = notes,
        samples = list2DF(samples, nrow(mixing)),
        sampleFactor = unname(sampleFactor / max(sampleFactor)),
        rowSums = rowSums, sectors = sectors %||% list(
            rays = matrix(0, nrow(mixing), 0L), size = integer(),
            edges = integer(), chosen = integer(), error = NA_real_,
            optimal = NA
        ),
        calibration = NULL, noise = NULL
    )
}

# The largest source comes first, so that the order does not depend on the seed.
.largestFirst <- function(model) {
    sizes <- colSums(prop.table(abs(model$mixing), 1L), na.rm = TRUE)
    rank <- order(!model$table$counted, -sizes)
    model$mixing[] <- model$mixing[, rank]
    model$table <- list2DF(lapply(model$table, `[`, rank))
    model$sectors$chosen <- model$sectors$chosen[rank]
    model$estimator$loadings <- model$estimator$loadings[, rank]
    model
}

.isBlind <- function(model) all(model$table$origin %in% .blindOrigins)

.isBundled <- function(model) all(model$table$origin == "bundle")

# S follows from the data and A, so a result need not store it. Models that
# share their sample factors get theirs in one pass.
.sourcesOf <- function(models, data, control, compute = .checkCompute(1L)) {
    sources <- .fitSources(
        data$values, lapply(models, `[[`, "mixing"), models[[1L]]$sampleFactor,
        control$upperBound, compute
    )
    for (i in seq_along(models)) {
        known <- models[[i]]$estimator
        if (known$kind == "reference") {
            sources[[i]][known$rows, ] <- known$profiles
        }
    }
    sources
}

# The model with its S, named as the data and A are.
.withSources <- function(model, data, control, compute = .checkCompute(1L)) {
    sources <- model$sources %||%
        .sourcesOf(list(model), data, control, compute)[[1L]]
    dimnames(sources) <- list(rownames(data$values), colnames(model$mixing))
    model$sources <- sources
    model
}
