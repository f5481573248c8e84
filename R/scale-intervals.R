#' Bootstrap intervals for the proportions
#'
#' Simulates new data from the fitted model, by turning the sign of each
#' residual at random, and repeats the whole fit on each copy. An interval
#' reaches as far on either side of the estimate as the refits stray from it,
#' which takes in the method's bias as well as its scatter.
#'
#' The intervals describe noise under the model. They leave out a wrong number
#' of sources, the lack of truly pure features, a non-linear response, batch
#' effects, errors in known profiles, and differences in signal per cell. On
#' real data these are often the larger errors, so read the intervals as a lower
#' limit on the uncertainty.
#'
#' @inheritParams mixingProportions
#' @inheritParams cam
#' @param level Number, the confidence level.
#' @param nBoot Integer, the number of refits.
#'
#' @return A data frame with a row for each `sample` and `source`, holding the
#'   `proportion` and its `lower` and `upper` bounds.
#' @examples
#' fit <- cam(simulateMixtures("expression")$X, k = 3)
#' head(proportionIntervals(fit, nBoot = 20))
#' @export
proportionIntervals <- function(fit, k = nSources(fit), level = 0.9,
    nBoot = 100, content = NULL, nThreads = 1, verbose = interactive()) {
    shares <- mixingProportions(fit, k, content)
    level <- .checkNumber(level, "level", 0.5, 0.999)
    nBoot <- .checkCount(nBoot, "nBoot", 2L, .limits$repeats)
    compute <- .checkCompute(nThreads, verbose = verbose)
    if (.fitControl(fit)$method == "known mixing") {
        .abort("argument", "The proportions of this fit were given, not
            estimated, so they have no intervals.")
    }
    refit <- .bootstrapRefitter(fit, k, .checkCompute(nThreads))
    truth <- .asShares(.withoutScalePrior(.model(fit, k)), content)
    progress <- .progressBar("Bootstrap", nBoot, compute)
    strays <- vapply(seq_len(nBoot), function(done) {
        progress(done - 1L)
        mixing <- refit()
        colnames(mixing) <- colnames(shares)
        as.vector(abs(.asShares(mixing, content) - truth))
    }, numeric(length(shares)))
    reach <- apply(strays, 1L, stats::quantile, level, names = FALSE, type = 6L)
    # Refits of an absent source are clipped at zero too, which hides their
    # scatter, so the source's usual reach stands in.
    usual <- stats::ave(reach, col(shares), FUN = stats::median)
    reach <- pmax(reach, usual * c(shares == 0))
    intervals <- .longForm(shares, .sampleIds(.fitData(fit)), "proportion")
    intervals$lower <- pmax(intervals$proportion - reach, 0)
    intervals$upper <- pmin(intervals$proportion + reach, 1)
    intervals
}

# The simulated data are the same whatever the scale of the sources. Measuring
# from the unpenalised scale lets the refits show the penalty's bias.
.withoutScalePrior <- function(model) {
    if (is.null(model$rowSums)) {
        return(model$mixing)
    }
    .scaleToRowSums(model$mixing, model$rowSums, 0, model$sampleFactor)
}

# A function that returns the mixing matrix fitted to one more simulated copy of
# the data, with its columns in the order of the fit's.
.bootstrapRefitter <- function(fit, k, compute) {
    model <- .model(fit, k)
    world <- .bootstrapWorld(fit, k)
    control <- .priorOnRows(.fitControl(fit), world$rows)
    function() {
        signs <- sample(c(-1, 1), length(world$residuals), replace = TRUE)
        copy <- world$fitted + signs * world$residuals
        # What there is to say about the data was said when they were fitted.
        mixing <- suppressMessages(suppressWarnings(
            .refit(pmax(copy, world$floor), k, control, compute),
            classes = "conemix_warning"
        ), classes = "conemix_message")
        weighted <- function(a) a * model$sampleFactor
        mixing[, .cppMatch(weighted(model$mixing), weighted(mixing))$index]
    }
}

.bootstrapWorld <- function(fit, k) {
    data <- .fitData(fit)
    model <- .model(fit, k)
    prior <- .fitControl(fit)$prior
    rows <- .spreadOut(
        intersect(data$usable, prior$rows %||% data$usable),
        .workingSize(ncol(data$values))
    )
    if (length(rows) < length(data$usable) && is.null(prior$rows)) {
        markers <- c(.topMarkers(.markerScores(fit, k), 200L), prior$markers)
        rows <- intersect(data$usable, c(rows, unlist(markers)))
    }
    sources <- unname(model$sources[rows, , drop = FALSE])
    scaled <- .scaledModel(data, model)
    noise <- .featureNoise(data, model, scaled)[rows]
    noise[is.infinite(noise)] <- 0
    residuals <- .readUsable(data, rows) - tcrossprod(sources, model$mixing)
    if (is.null(prior$rows)) {
        residuals <- .restoreNoise(residuals, noise, scaled)
        sources <- .zeroInsignificant(sources, noise %o% scaled$errorPerNoise)
    }
    list(
        rows = rows, fitted = unname(tcrossprod(sources, model$mixing)),
        residuals = unname(residuals),
        floor = if (data$range[[1L]] >= 0) 0 else -Inf
    )
}

# Fitting the sources absorbs part of a sample's noise, its leverage. Dividing
# by what is left is the usual HC3 correction. Where next to nothing is left,
# fresh noise stands in.
.restoreNoise <- function(residuals, noise, scaled) {
    left <- 1 - stats::hat(scaled$mixing, intercept = FALSE)
    absorbed <- left < 0.2
    residuals <- .scaleColumns(residuals, 1 / pmax(left, 0.2))
    residuals[, absorbed] <- outer(noise, 1 / scaled$factor[absorbed]) *
        stats::rnorm(nrow(residuals) * sum(absorbed))
    residuals
}

# Noise makes every pure feature look a little mixed. A simulation from those
# estimates would have no pure features, and would miss the bias that comes from
# picking the most extreme of them.
.zeroInsignificant <- function(sources, error) {
    leading <- col(sources) == max.col(sources, "first")
    kept <- sources * (leading | sources > 3 * error)
    kept * (rowSums(sources) / pmax(rowSums(kept), .Machine$double.xmin))
}

# Renumbers what the prior knows for data that hold only `rows`.
.priorOnRows <- function(control, rows) {
    prior <- control$prior
    if (!is.null(prior$markers)) {
        control$prior$markers <- lapply(prior$markers, match, rows)
    }
    if (!is.null(prior$rows)) {
        control$prior$sources <- prior$sources[match(rows, prior$rows), ]
        control$prior$rows <- seq_along(rows)
    }
    control
}

.refit <- function(x, k, control, compute) {
    data <- .readMixtures(x, minSamples = 1L)
    fitter <- if (is.null(control$prior)) .fitBlind else .fitGuided
    fit <- fitter(data, k, control, compute)
    for (settings in control$reestimation) {
        fit <- reestimate(fit, k, settings$maxIterations, settings$tolerance)
    }
    mixingMatrix(fit)
}

# A samples-by-sources matrix with one row per entry.
.longForm <- function(values, samples, name) {
    long <- data.frame(
        sample = samples[row(values)],
        source = factor(colnames(values), colnames(values))[col(values)]
    )
    long[[name]] <- as.vector(values)
    long
}
