#' Separate mixtures with prior knowledge
#'
#' Like [cam()], but starting from what you already know: give one of `markers`,
#' `sources` and `mixing`.
#'
#' @section Known profiles:
#' Each sample is fitted by a robust (Huber) regression on the log scale. Most
#' of the weight lies on each source's 150 best markers. The weights allow for
#' counting noise, so shallow counts get the Poisson likelihood: in a sample
#' with zeros, the least value is taken for one count, in any unit.
#'
#' Profiles from another study or platform put each source off by a factor. That
#' factor is estimated once for all samples, by quantile normalisation of the
#' profiles, and from the need for the sources to add up to each sample's total.
#' So a sample's shares depend a little on the samples that are fitted with it,
#' unless the profiles match well. [predict()][predict.CamResult] keeps the
#' factors.
#'
#' Methylation beta values are fitted by Huber's regression with an intercept,
#' and a CpG counts by how much the sources differ in it. The package has no
#' methylation reference. For blood, use `centDHSbloodDMC.m` from the package
#' EpiDISH; or make one from sorted samples with [referenceProfiles()].
#'
#' Features with a missing value in `sources` are set aside, with a notice. So
#' are zeros that stand for genes which one of several merged studies did not
#' measure, if they are many and the samples have those genes. If you know of
#' such genes, set them to `NA`.
#'
#' A notice and [sampleTable()] name the samples that are fitted poorly or have
#' few counts. They blame a missing source only if nearly all features lie above
#' their fitted values. A warning names a source that no feature of the data
#' marks.
#'
#' @section The rest as one more source:
#' With only one set of markers or one profile, such as that of normal tissue,
#' all else is fitted as a source called `Other`. The same goes for several
#' profiles if `k` is one more than their number, as for a tumour whose cancer
#' cells the reference lacks. `Other` is then the signal that the known sources
#' leave. With another study's profiles, part of that is their mismatch, so
#' `Other` can reach 0.4 where nothing is missing. From one list of markers in a
#' cohort it can be off by as much. See [proportionIntervals()].
#'
#' @inheritParams cam
#' @param markers Known markers: a named list with a vector of feature names per
#'   source, or a GSEABase `GeneSetCollection`. A table with a column of
#'   features and one of sources will do too, and a signature matrix is taken as
#'   `sources`. Each column of A is a robust mean of its markers, weighted by
#'   how closely each follows the rest, so a few wrong ones do no harm. A sample
#'   with no signal in any marker gets `NA`. See [calibrateSources()] for shares
#'   of cells.
#' @param sources Known profiles, features by sources, on the linear scale and
#'   in any of the containers in [conemix-input]; or the result of
#'   [referenceProfiles()]. Features are matched by name. The result keeps these
#'   profiles and their names, and estimates the profiles of features that they
#'   lack. The shares are in units of the profiles: shares of cells if the
#'   profiles are per cell.
#' @param mixing A known mixing matrix, samples by sources, from which S is
#'   estimated. Shares, as fractions or in percent, are scaled to the samples'
#'   depths, with a notice if those differ by over a tenth. Other amounts are
#'   taken as they are, unless you set `depth = "remove"`. Rows are matched to
#'   samples as `data` is in [testSources()]. Columns of totals or of a fit's
#'   statistics are set aside. One share alone, such as a tumour's purity (a
#'   column, a vector or the name of a `colData` column), gets the rest as the
#'   source `Other`.
#' @param k Integer, the number of sources. Those that `markers` leave out are
#'   found blind, and `sources` can leave out one.
#'
#' @return A [CamResult-class].
#' @seealso [reestimate()]
#' @examples
#' mixtures <- simulateMixtures("expression")
#' camGuided(mixtures$X, sources = mixtures$S)
#' camGuided(mixtures$X, mixing = mixtures$A)
#' camGuided(mixtures$X, markers = list(liver = paste0("feature", 1:9)), k = 3)
#' @export
camGuided <- function(x, markers = NULL, sources = NULL, mixing = NULL,
    k = NULL, assay = 1, control = camControl(), nThreads = 1,
    verbose = interactive(), ..., batch = NULL) {
    .checkRequired()
    .checkDots(list(...), .inputOptions, camGuided)
    if (is.null(markers) + is.null(sources) + is.null(mixing) != 2L) {
        .abort("argument", "Give exactly one of {.arg markers}, {.arg sources}
            and {.arg mixing}. Without any, use {.fn cam}.")
    }
    if (.isSignature(markers)) {
        .inform("input", "{.arg markers} holds a value for each feature and
            source, so it was taken as {.arg sources}.")
        sources <- markers
        markers <- NULL
    }
    alone <- !is.null(sources)
    if (alone && missing(assay)) assay <- .assayLike(x, sources)
    compute <- .checkCompute(nThreads, verbose = verbose)
    data <- .readMixtures(x, assay, ...,
        minSamples = if (alone) 1L else 2L, emptyOk = alone
    )
    if (!is.null(markers)) .noteCopies(data)
    data <- .removeBatch(data, batch, .checkControl(control)$upperBound)
    prior <- .readPrior(markers, sources, mixing, k, data)
    k <- as.integer(max(k, length(prior$names)))
    control <- .resolveControl(control, prior$method, data, k)
    .checkMemory(3 * k * nrow(data$values), "Storing the sources")
    model <- switch(prior$method,
        "known markers" = .fitToMarkers(data, prior, k, control, compute),
        "known sources" = .fitToSources(data, prior, control, compute),
        "known mixing" = .fitToMixing(data, prior$mixing, control)
    )
    model <- .withSources(model, data, control, compute)
    .newCamResult(data, .nameSources(list(model), data, control), control,
        doubts = c(character(), batch = data$batch$doubt)
    )
}

# Named features with a measured value for each source, and not lists or flags.
.isSignature <- function(markers) {
    if (length(dim(markers)) != 2L || .isFeatureSets(markers)) {
        return(FALSE)
    }
    if (is(markers, "SummarizedExperiment")) {
        return(TRUE)
    }
    table <- as.data.frame(if (isS4(markers)) as.matrix(markers) else markers)
    numbers <- Filter(is.numeric, table)
    named <- .row_names_info(table) > 0L || length(numbers) < length(table)
    named && !all(unlist(numbers) %in% 0:1)
}

# What is known: its `method`, the sources' `names` and the knowledge itself.
.readPrior <- function(markers, sources, mixing, k, data) {
    prior <- if (!is.null(markers)) {
        .knownMarkers(markers, data)
    } else if (!is.null(sources)) {
        .knownSources(sources, data)
    } else {
        mixing <- .readMixing(mixing, data)
        list(method = "known mixing", names = colnames(mixing), mixing = mixing)
    }
    nKnown <- length(prior$names)
    most <- nKnown + if (is.null(markers)) !is.null(sources) else Inf
    total <- .checkCount(k %||% min(max(nKnown, 2L), most), "k")
    if (total < nKnown || total > most) {
        .abort("k", "{.arg k} is {k}, but {nKnown} source{?s} {?is/are} given.
            {.arg markers} can leave out any number of sources, and
            {.arg sources} one.")
    }
    # With `k`, the sources that markers leave out are found one by one.
    if (.checkK(total) > nKnown && (is.null(k) || is.null(markers))) {
        .inform("input", "All but {(.firstFew(prior$names))} is fitted as one
            more source, Other. Only features that it lacks fix its scale, so
            its share may be off by a factor: see {.fn calibrateSources}.")
        prior$rest <- TRUE
        prior$names <- make.unique(c(prior$names, "Other"))
        if (is.null(markers)) prior <- .withRestProfile(prior, data)
    }
    prior
}

# Signed amounts, and those of an image, say nothing of depth.
.fitToMixing <- function(data, mixing, control) {
    depth <- rep(1, nrow(mixing))
    if (is.null(data$image) && min(mixing) >= 0 && min(rowSums(mixing)) > 0) {
        mixing <- .scaleToDepth(mixing, data, control)
        depth <- rowSums(mixing)
    }
    sampleFactor <- .factorsForDepth(depth, control)
    .newModel(data, mixing, sampleFactor, list(origin = "mixing"), "given")
}
