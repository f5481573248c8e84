# What a result keeps. Data in memory give back any S in a moment, so little is
# stored beside them. A file may be lost, so what it gave is stored in full.

# S is stored if it takes at most this share of the room of the data.
.storedShare <- 0.5

# The `data` and `models` to store; the model at `chosen` is the one in use.
.pack <- function(data, models, control, chosen, compute) {
    models <- .withMarkerWeights(models, data, control)
    models[-1L] <- lapply(models[-1L], .withoutRepeats, models[[1L]])
    if (.isInFile(data$values)) {
        nStored <- sum(vapply(models, function(m) ncol(m$mixing) + 1L, 0L))
        if (nStored < ncol(data$values)) {
            return(.packWithoutData(data, models, control, compute))
        }
        # With few samples, the data are their own shortest summary.
        data$values <- .readRows(data$values, seq_len(nrow(data$values)))
    }
    room <- .storedShare * .bytesOfValues(data$values)
    for (i in seq_along(models)) {
        model <- models[[i]]
        bytes <- 8 * nrow(data$values) * ncol(model$mixing)
        sources <- if (i == chosen && bytes <= room) {
            model[["sources"]] %||% .sourcesOf(data, model, control, compute)
        }
        models[[i]]["sources"] <- list(unname(sources))
    }
    list(data = data, models = models)
}

# What predict() needs of a file: the bundles' members, read once for all.
.withMarkerWeights <- function(models, data, control) {
    lacking <- vapply(models, .needsMarkerWeights, NA, control)
    if (!any(lacking) || !.isInFile(data$values)) {
        return(models)
    }
    rows <- sort(unique(unlist(lapply(models[lacking], `[[`, "members"))))
    data$values <- .readRows(data$values, rows)
    for (i in which(lacking)) {
        local <- models[[i]]
        local$members <- lapply(local$members, match, rows)
        models[[i]]$recipes <- .markerWeights(data, local)
    }
    models
}

# Later models often share their sectors with the `first`, and always the names
# of their samples. For small data, these would decide the size.
.withoutRepeats <- function(model, first) {
    shared <- intersect(.sharedSectors, names(model$sectors))
    if (identical(model$sectors[shared], first$sectors[shared])) {
        model$sectors[shared] <- NULL
    }
    rownames(model$mixing) <- NULL
    model
}

.withRepeats <- function(model, first) {
    if (!is.null(model$sectors) && is.null(model$sectors$rays)) {
        shared <- intersect(.sharedSectors, names(first$sectors))
        model$sectors[shared] <- first$sectors[shared]
    }
    rownames(model$mixing) <- rownames(first$mixing)
    model
}

# Markers need each feature's noise, so that is stored too. It comes before S,
# for the sums that it takes to be gone when S fills the memory.
.packWithoutData <- function(data, models, control, compute) {
    found <- .passForStorage(data, models, control, compute)
    lacking <- vapply(models, function(model) is.null(model[["sources"]]), NA)
    if (any(lacking)) {
        models[lacking] <- .fillSources(models[lacking], data, control, compute)
    }
    for (i in seq_along(models)) {
        models[[i]]$noise <- found$noise[[i]]
        models[[i]]$sources <- unname(models[[i]]$sources)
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
            sources <- model[["sources"]][rows, , drop = FALSE] %||%
                .fitSources(
                    block, list(model$mixing), model$sampleFactor,
                    control$upperBound, compute
                )[[1L]]
            sums[rows, c(1L, 2L, 2L + i)] <-
                .noiseSums(block, sources, scaled[[i]])
        }
        checksum <- checksum + .blockChecksum(block, rows)
        rm(block)
    }
    noise <- lapply(seq_along(models), function(i) {
        .freeMemory(prod(dim(data$values)))
        own <- sums[, c(1L, 2L, 2L + i), drop = FALSE]
        .noiseFromSums(own, data, scaled[[i]])
    })
    list(noise = noise, checksum = checksum)
}

# Row names aside, as they can outweigh a few columns.
.bytesOfValues <- function(values) {
    if (!is.matrix(values)) {
        return(as.numeric(utils::object.size(values)))
    }
    length(values) * if (is.double(values)) 8 else 4
}

# `model` as it is stored in place of `old`. An S that was left out stays out
# for as long as it follows from A.
.repack <- function(model, old) {
    recomputable <- is.null(old[["sources"]]) &&
        identical(unname(model$mixing), unname(old$mixing))
    sources <- model[["sources"]] %||% old[["sources"]]
    model["sources"] <- list(if (!recomputable) unname(sources))
    model
}
