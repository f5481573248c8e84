#' Each source's profile in each sample
#'
#' [sourceMatrix()] has one profile per source. This estimates how that profile
#' differs from sample to sample. The profiles are non-negative, and mixed by
#' [mixingMatrix()] they give back the data, less the noise.
#'
#' One value cannot be split among several sources without assumptions. What a
#' sample has more or less of than the fit expects is shared out by how much
#' each source gives to that feature, how much each source varies, and how the
#' features that come mostly from one source vary together. The result is the
#' best linear prediction, which stays near the source's mean profile where the
#' data say little.
#'
#' So look at the reliability before you use a profile. And do not test profiles
#' for differences between conditions, as a change in one source shows in all
#' that express the feature: that is what [testSources()] is for.
#'
#' @inheritParams testSources
#' @param features The features to return, by name, number or flag. By default,
#'   all. The choice does not affect their profiles.
#' @param file The path of a new HDF5 file to write the profiles to, block by
#'   block. It needs the package HDF5Array. Without it, a result that is too
#'   large for memory is refused.
#'
#' @return A `SummarizedExperiment` of features by samples, with an assay per
#'   source in the units of [sourceMatrix()]. With `file`, the assays are
#'   `DelayedMatrix` objects. An empty sample has `NA`.
#'
#'   `rowData()$reliability` is a matrix of features by sources, from 0 to 1:
#'   the squared correlation over the samples to expect between the estimate and
#'   the truth, if the model holds. Near 0, the estimate tells little more than
#'   the source's mean profile.
#'
#' @seealso [testSources()]
#' @examples
#' mixtures <- simulateMixtures("expression", nSamples = 20, snr = 30)
#' # The first source varies from sample to sample, and the others do not.
#' first <- outer(mixtures$S[, 1], mixtures$A[, 1])
#' x <- mixtures$X + first * runif(length(first), -0.5, 0.5)
#'
#' profiles <- sampleProfiles(camGuided(x, mixing = mixtures$A))
#' profiles
#' colMeans(SummarizedExperiment::rowData(profiles)$reliability)
#' @export
sampleProfiles <- function(fit, features = NULL, k = nSources(fit),
    file = NULL, nThreads = 1) {
    model <- .model(fit, k)
    nThreads <- .checkThreads(nThreads)
    .checkAmounts(model)
    data <- .fitData(fit)
    rows <- .selectRows(
        features %||% seq_len(nrow(data$values)), data, "features"
    )
    if (length(rows) == 0L) {
        .abort("argument", "{.arg features} chooses no row.")
    }
    names <- list(.featureIds(data)[rows], colnames(data$values))
    shape <- c(length(rows), ncol(data$values))
    .checkProfileStorage(file, 8 * k * prod(shape))
    variation <- .learnVariation(data, model, .fitControl(fit), nThreads)
    estimate <- function(at) .blockProfiles(data, rows[at], variation, nThreads)
    found <- .collectProfiles(estimate, shape, colnames(model$mixing), file)
    rownames(found$reliability) <- names[[1L]]
    SummarizedExperiment::SummarizedExperiment(
        lapply(found$profiles, `dimnames<-`, names),
        rowData = S4Vectors::DataFrame(reliability = I(found$reliability)),
        colData = S4Vectors::DataFrame(
            data$sampleData,
            row.names = names[[2L]], check.names = FALSE
        )
    )
}

.blockProfiles <- function(data, rows, variation, nThreads) {
    block <- .residualBlock(data, rows, variation)
    block <- c(block, .splitVariance(block, variation))
    found <- .cppProfiles(block, variation, nThreads)
    empty <- rowSums(variation$mixing) == 0
    if (any(empty)) {
        blank <- ifelse(empty, NA, 1)
        found$values <- lapply(found$values, .scaleColumns, blank)
    }
    found
}

.checkProfileStorage <- function(file, bytes) {
    if (is.null(file)) {
        limit <- getOption("conemix.memoryLimit") %||% .installedMemory()
        # Building the result takes a second copy.
        if (2 * bytes > limit) {
            .abort(
                "limit", "The profiles are {signif(bytes / 1e9, 2)} GB, and need
                twice that much memory, but there is only
                {signif(limit / 1e9, 2)} GB.", "Choose some {.arg features}, or
                give a {.arg file} to keep them on disk."
            )
        }
    } else if (!is.character(file) || !isTRUE(dir.exists(dirname(file)))) {
        .abort("argument", "{.arg file} must be one path in a folder that
            exists, not {(.describe(file))}.")
    } else if (file.exists(file)) {
        .abort("argument", "{.file {file}} exists, and is not overwritten.")
    } else if (!requireNamespace("HDF5Array", quietly = TRUE)) {
        .abort("argument", "{.arg file} needs the package {.pkg HDF5Array}.")
    }
}

# Profiles are k times the size of the data, so they are made block by block.
# `estimate(rows)` gives the `values` and `reliability` of some result rows.
.collectProfiles <- function(estimate, shape, sources, file) {
    size <- max(1L, .cellsPerBlock %/% (shape[[2L]] * length(sources)))
    reliability <- matrix(0, shape[[1L]], length(sources),
        dimnames = list(NULL, sources)
    )
    stores <- lapply(seq_along(sources), .openStore, shape, size, file)
    for (at in .runsOf(shape[[1L]], size)) {
        found <- estimate(at)
        reliability[at, ] <- found$reliability
        for (j in seq_along(stores)) {
            if (is.null(file)) {
                stores[[j]][at, ] <- found$values[[j]]
            } else {
                .writeRows(stores[[j]], at, found$values[[j]])
            }
        }
    }
    if (!is.null(file)) stores <- lapply(stores, methods::as, "DelayedArray")
    list(profiles = stats::setNames(stores, sources), reliability = reliability)
}

# Data sets are numbered, as HDF5 would take a slash in a name for a folder.
.openStore <- function(number, shape, blockRows, file) {
    if (is.null(file)) {
        return(matrix(0, shape[[1L]], shape[[2L]]))
    }
    HDF5Array::HDF5RealizationSink(shape,
        filepath = file, name = paste0("source", number),
        chunkdim = as.integer(c(min(blockRows, shape[[1L]]), shape[[2L]]))
    )
}
