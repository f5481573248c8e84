# What a result keeps. Data in memory give back any S in a moment, so little is
# stored beside them. A file may be lost, so what it gave is stored in full.

# The `data` and `models` to store; the model at `chosen` is the one in use.
.pack <- function(data, models, control, chosen, compute) {
    models <- .withoutRepeats(models)
    if (.isInFile(data$values)) {
        nStored <- sum(vapply(models, function(m) ncol(m$mixing) + 1L, 0L))
        if (nStored < ncol(data$values)) {
            return(.packWithoutData(data, models, control, compute))
        }
        # With few samples, the data are their own shortest summary.
        data$values <- .readRows(data$values, seq_len(nrow(data$values)))
    }
    model <- models[[chosen]]
    models <- lapply(models, `[<-`, "sources", list(NULL))
    if (.isWorthStoring(data$values, ncol(model$mixing))) {
        models[[chosen]]$sources <- unname(
            .withSources(model, data, control, compute)$sources
        )
    }
    list(data = data, models = models)
}

# Whether S takes at most half the room of the data. A matrix's row names are
# left out of that, as they can outweigh a few columns.
.isWorthStoring <- function(values, k) {
    bytes <- if (is.matrix(values)) {
        length(values) * if (is.double(values)) 8 else 4
    } else {
        utils::object.size(values)
    }
    8 * k * nrow(values) <= bytes / 2
}

# The parts that the models of one search often have in common. For small data,
# these would decide the size of a result. Format 3 had `closeness`.
.repeatedParts <- list(
    sectors = c("rays", "size", "edges", "closeness"), estimator = "edges"
)

# Only the first model keeps those parts, and the names of the samples.
.withoutRepeats <- function(models) {
    models[-1L] <- lapply(models[-1L], function(model) {
        for (part in names(.repeatedParts)) {
            own <- intersect(.repeatedParts[[part]], names(model[[part]]))
            if (identical(model[[part]][own], models[[1L]][[part]][own])) {
                model[[part]][own] <- NULL
            }
        }
        rownames(model$mixing) <- NULL
        model
    })
    models
}

.withRepeats <- function(model, first) {
    for (part in intersect(names(.repeatedParts), names(model))) {
        shared <- intersect(.repeatedParts[[part]], names(first[[part]]))
        lacking <- setdiff(shared, names(model[[part]]))
        model[[part]][lacking] <- first[[part]][lacking]
    }
    rownames(model$mixing) <- rownames(first$mixing)
    model
}

# Markers need each feature's noise, so that is stored too. It comes before S,
# for the sums that it takes to be gone when S fills the memory.
.packWithoutData <- function(data, models, control, compute) {
    found <- .passForStorage(data, models, control, compute)
    sources <- lapply(models, `[[`, "sources")
    if (any(vapply(sources, is.null, NA))) {
        sources <- .sourcesOf(models, data, control, compute)
    }
    for (i in seq_along(models)) {
        models[[i]]$noise <- found$noise[[i]]
        models[[i]]$sources <- unname(sources[[i]])
    }
    if (!.isLink(data$values)) {
        data$values <- .newLink(data$values, found$checksum)
    }
    list(data = data, models = models)
}

# The `noise` under every model, and the `checksum` of the data.
.passForStorage <- function(data, models, control, compute) {
    .freeMemory(prod(dim(data$values)))
    scaled <- lapply(models, .scaledModel, data = data)
    # The models of a result weigh the samples alike, so only the last of the
    # three sums differs between them.
    sums <- matrix(0, nrow(data$values), 2L + length(models))
    checksum <- 0
    for (rows in .rowBlocks(data$values)) {
        block <- .readRows(data$values, rows)
        for (i in seq_along(models)) {
            model <- models[[i]]
            sources <- model$sources[rows, , drop = FALSE] %||%
                .fitSources(
                    block, list(model$mixing), model$sampleFactor,
                    control$upperBound, compute
                )[[1L]]
            sums[rows, c(1L, 2L, 2L + i)] <-
                .noiseSums(block, sources, scaled[[i]])
        }
        checksum <- checksum + .checksum(block, rows)
        rm(block)
    }
    noise <- lapply(seq_along(models), function(i) {
        .freeMemory(prod(dim(data$values)))
        own <- sums[, c(1L, 2L, 2L + i), drop = FALSE]
        .noiseFromSums(own, data, scaled[[i]])
    })
    list(noise = noise, checksum = checksum)
}

# `model` as it is stored in place of `old`. An S that was left out stays out
# for as long as it follows from A.
.repack <- function(model, old) {
    recomputable <- is.null(old$sources) &&
        identical(unname(model$mixing), unname(old$mixing))
    sources <- model$sources %||% old$sources
    model["sources"] <- list(if (!recomputable) unname(sources))
    model
}
