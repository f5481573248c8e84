# What a result keeps. Data in memory give back any S in a moment, so little is
# stored beside them. A file may be lost, so what it gave is stored in full.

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
    model <- models[[chosen]]
    models <- lapply(models, `[[<-`, "sources", NULL)
    if (.isWorthStoring(data$values, ncol(model$mixing))) {
        models[[chosen]]$sources <- unname(
            model[["sources"]] %||% .sourcesOf(data, model, control, compute)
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
    recomputable <- is.null(old[["sources"]]) &&
        identical(unname(model$mixing), unname(old$mixing))
    sources <- model[["sources"]] %||% old[["sources"]]
    model["sources"] <- list(if (!recomputable) unname(sources))
    model
}

# A link stands in for data in a file. It knows their shape and names, and
# gives the values only if they are still those that were fitted.
.newLink <- function(values, checksum, names = dimnames(values),
    stamp = .stampOf(.filesOf(values))) {
    structure(class = "conemixLink", list(
        array = values, dim = dim(values), dimnames = names,
        files = .filesOf(values), stamp = stamp, checksum = checksum
    ))
}

#' @export
dim.conemixLink <- function(x) x[["dim"]]

#' @export
dimnames.conemixLink <- function(x) x[["dimnames"]]

.isInFile <- function(values) {
    .isLink(values) || length(.filesOf(values)) > 0L
}

# For each sample, sums that change with any value and with the order of rows.
.checksum <- function(block, rows) {
    unname(colSums(block * (2 + sin(rows)), na.rm = TRUE))
}

# `link[]` is the matrix behind the link.
#' @export
`[.conemixLink` <- function(x, ...) {
    .loadClassOf(x$array)
    lost <- x$files[!file.exists(x$files)]
    if (length(lost) > 0L) {
        return(.findMoved(x) %||% .refuseLink("is missing", lost))
    }
    if (!identical(.stampOf(x$files), x$stamp) && !.holdsData(x$array, x)) {
        .refuseLink("has changed since the fit", x$files)
    }
    x$array
}

.refuseLink <- function(fault, files) {
    .abort(
        "file", "This needs the data, but their file {fault}:
        {(.firstFew(files))}.", "If you have the same data elsewhere, attach
        them with {.code fit <- updateObject(fit, x = )}."
    )
}

# A file is touched by a copy, or by a new data set in it, so its values decide.
# That takes a pass, which is made once for each state of the file.
.holdsData <- function(array, link) {
    files <- .filesOf(array)
    key <- cli::hash_obj_md5(list(files, .stampOf(files), link$checksum))
    holds <- isTRUE(.checkedFiles[[key]]) || .matchesChecksum(array, link)
    assign(key, holds, .checkedFiles)
    holds
}

.checkedFiles <- new.env(parent = emptyenv())

# Results of format 1 have only the totals of their usable rows to go by.
.matchesChecksum <- function(array, link) {
    known <- link$checksum
    found <- tryCatch(
        if (is.list(known)) {
            .totalsWithGaps(array, known$usable)
        } else {
            Reduce(`+`, .mapBlocks(array, .checksum))
        },
        error = function(e) NULL
    )
    if (is.list(known)) known <- known$totals
    identical(dim(array), dim(link)) && length(found) == length(known) &&
        all(abs(found - known) <= .sumError * max(abs(known)))
}

# A project that moved has the file below the working directory; a folder that
# was renamed lies beside its old place.
.findMoved <- function(link) {
    if (length(link$files) != 1L) {
        return(NULL)
    }
    steps <- strsplit(link$files, "[/\\\\]")[[1L]]
    tails <- Reduce(file.path, steps[-1L], right = TRUE, accumulate = TRUE)
    beside <- list.dirs(dirname(dirname(link$files)), recursive = FALSE)
    places <- c(unlist(tails), file.path(beside, basename(link$files)))
    for (file in places[which(file.size(places) == link$stamp$size)]) {
        array <- .atPath(link$array, file)
        if (!is.null(array) && .holdsData(array, link)) {
            return(array)
        }
    }
    NULL
}

# NULL if the file does not hold such an array. The setter for a whole
# DelayedArray would consult the old file.
.atPath <- function(array, file) {
    move <- function(seed) BiocGenerics::`path<-`(seed, value = file)
    tryCatch(DelayedArray::modify_seeds(array, move), error = function(e) NULL)
}
