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
        fits <- i == chosen && bytes <= room
        sources <- if (fits || anyNA(model$mixing)) {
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

# One pass fits the profiles that are lacking. Another gives the noise of every
# model, and the checksum of the data.
.packWithoutData <- function(data, models, control, compute) {
    lacking <- vapply(models, function(model) is.null(model[["sources"]]), NA)
    if (any(lacking)) {
        models[lacking] <- .fillSources(models[lacking], data, control, compute)
    }
    scaled <- lapply(models, .scaledModel, data = data)
    # Loops fill the sums in place, where lapply() would hold two copies.
    residuals <- matrix(0, nrow(data$values), length(models))
    shared <- matrix(0, nrow(data$values), 2L)
    checksum <- 0
    for (rows in .rowBlocks(data$values)) {
        block <- .readRows(data$values, rows)
        for (i in seq_along(models)) {
            sources <- models[[i]]$sources[rows, , drop = FALSE]
            sums <- .noiseSums(block, sources, scaled[[i]])
            residuals[rows, i] <- sums[, 3L]
        }
        # The models of a result weigh the samples alike.
        shared[rows, ] <- sums[, -3L]
        checksum <- checksum + .blockChecksum(block, rows)
        .freeMemory(prod(dim(data$values)), full = FALSE)
    }
    for (i in seq_along(models)) {
        sums <- cbind(shared, residuals[, i])
        models[[i]]$noise <- .noiseFromSums(sums, data, scaled[[i]])
        models[[i]]$sources <- unname(models[[i]]$sources)
        .freeMemory(prod(dim(data$values)))
    }
    if (!.isLink(data$values)) {
        data$values <- .newLink(data$values, checksum)
    }
    list(data = data, models = models)
}

.bytesOfValues <- function(values) {
    if (is.matrix(values)) {
        return(length(values) * if (is.double(values)) 8 else 4)
    }
    if (is(values, "sparseMatrix")) {
        return(12 * length(values@x))
    }
    sum(unlist(DelayedArray::seedApply(values, utils::object.size)))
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
