#' How well each sample is fitted
#'
#' Finds the samples whose shares deserve less trust: those that hold something
#' which the sources lack, and those that are degraded or mislabelled.
#'
#' With known profiles, `unexplained` is the signal that is left once each
#' source is given the amount that its best markers support. It estimates the
#' share of the types that the reference lacks, in the features that it has.
#' Across platforms it also takes in the platform's effects, and [camGuided()]
#' gives a notice if any sample is suspect.
#'
#' Other fits learn the profiles from the samples, so they absorb whatever all
#' samples hold. There, `unexplained` is the signal above the fitted values, to
#' which noise alone adds a few per cent.
#'
#' @inheritParams mixingProportions
#'
#' @return A data frame with a row per `sample`:
#'   * `correlation`: between the observed and the fitted values, after a signed
#'     square root that keeps a few bright features from deciding it.
#'   * `mismatch`: the scatter of the brighter half of the features about their
#'     fitted values, as a robust standard deviation of log ratios. Replicates
#'     give about 0.1, and profiles from another platform about 1.
#'   * `unexplained`: the share of the signal that the sources do not account
#'     for.
#'   * `suspect`: `NA`, or the reason for doubt: the sample is empty, over a
#'     fifth of it is unexplained, or its mismatch is above 0.5. With known
#'     profiles, counting noise is allowed for in both, and a sample with under
#'     100 counts in the markers has `"few counts"`.
#'   * `tissue`: after [camTissue()], what the sample looks like by itself.
#'
#' @examples
#' mixtures <- simulateMixtures("expression")
#' fit <- camGuided(mixtures$X, sources = mixtures$S[, 1:2])
#' cbind(sampleTable(fit), lacking = mixtures$A[, 3])
#' @export
sampleTable <- function(fit, k = nSources(fit)) {
    model <- .model(fit, k)
    data <- .fitData(fit)
    # The features that a reference lacks were fitted freely, so they fit well.
    rows <- model$estimator$rows %||% data$usable
    unexplained <- model$samples$unexplained %||% .shareAboveFit(
        data, rows, model$sources[rows, , drop = FALSE], model$mixing
    )
    rows <- .spreadOut(rows, .workingSize(ncol(data$values)))
    x <- .readRows(data$values, rows)
    sources <- model$sources[rows, , drop = FALSE]
    quality <- vapply(seq_len(ncol(x)), function(i) {
        .sampleQuality(x[, i], drop(sources %*% model$mixing[i, ]))
    }, c(correlation = 0, mismatch = 0))
    table <- data.frame(sample = .sampleIds(data), t(quality), unexplained)
    if (any(model$samples$mismatch > 0, na.rm = TRUE)) {
        table$mismatch <- model$samples$mismatch
    }
    table$suspect <- .matchFaults(
        utils::modifyList(as.list(model$samples), as.list(table))
    )
    table$suspect[is.na(rowSums(model$mixing))] <- "empty"
    table$tissue <- model$samples$tissue
    table
}

# The share of each sample's signal in `rows` that lies above its fitted values.
.shareAboveFit <- function(data, rows, sources, amounts) {
    position <- match(seq_len(nrow(data$values)), rows)
    sums <- Reduce(`+`, .mapBlocks(data$values, function(block, own) {
        fitted <- tcrossprod(sources[position[own], , drop = FALSE], amounts)
        cbind(
            colSums(pmax(block - fitted, 0), na.rm = TRUE),
            colSums(abs(block) * !is.na(position[own]), na.rm = TRUE)
        )
    }))
    unname(pmin(sums[, 1L] / sums[, 2L], 1))
}

.sampleQuality <- function(observed, fitted) {
    seen <- !is.na(observed + fitted)
    observed <- observed[seen]
    fitted <- fitted[seen]
    if (all(fitted == 0)) {
        return(c(NA_real_, NA_real_))
    }
    root <- function(x) as.matrix(sign(x) * sqrt(abs(x)))
    floor <- .noiseFloor(abs(fitted))
    bright <- abs(fitted) >= stats::median(abs(fitted))
    ratio <- log((abs(observed) + floor) / (abs(fitted) + floor))
    c(.correlation(root(observed), root(fitted)), stats::mad(ratio[bright]))
}

# Noise grows with the signal, from a floor around the median feature.
.noiseFloor <- function(expected) {
    max(.middle(expected), 1e-3 * mean(expected))
}
