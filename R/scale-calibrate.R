#' Put the shares on the scale of cell counts
#'
#' Between people, the data show how each source rises and falls, but hardly how
#' plentiful it is beside the others. One unknown factor per source is then most
#' of the error in the shares. This function finds those factors from what you
#' know: the tissue's usual composition, the composition of a few samples, or
#' both.
#'
#' The factors make the mean shares equal `typical`, or the mean shares of the
#' measured samples equal the mean of `measured`. Given both, `typical` counts
#' as three samples. With four or more measured samples, the root mean square
#' error of leaving out each in turn is reported, here and by `show()`.
#'
#' The sources that you name make up the whole, and their shares sum to one. Any
#' others are outside it: they get a share of zero, with a notice, and keep
#' their [relativeAbundance()]. One source alone, such as a tumour's purity, is
#' set against all the others together.
#'
#' [mixingProportions()], [proportionIntervals()],
#' [predict()][predict.CamResult], [addCamResult()] and the plots follow the
#' calibration. A, S and `fitted()` do not change. A new calibration replaces
#' the old.
#'
#' @inheritParams mixingProportions
#' @param typical The usual mean composition, a vector named by source.
#' @param measured Known shares of some samples: a matrix or data frame of
#'   samples by sources, both by name, with `NA` for gaps. Here and in
#'   `typical`, percentages are recognised. So are counts without gaps, if some
#'   are well above 100.
#'
#' @return A [CamResult-class] in which the model with `k` sources is
#'   calibrated.
#' @seealso [identifySources()] to name the sources of a blind fit first.
#' @examples
#' mixtures <- simulateMixtures("expression")
#' cells <- proportions(sweep(mixtures$A, 2, c(4, 1, 1), "*"), 1)
#' fit <- camGuided(mixtures$X, sources = mixtures$S)
#' calibrateSources(fit, typical = colMeans(cells))
#' calibrated <- calibrateSources(fit, measured = cells[1:4, ])
#' cbind(mixingProportions(calibrated)[, 1], cells[, 1])
#' @export
calibrateSources <- function(fit, typical = NULL, measured = NULL,
    k = nSources(fit)) {
    model <- .model(fit, k)
    if (is.null(typical) && is.null(measured)) {
        .abort("argument", "Give {.arg typical}, {.arg measured} or both.")
    }
    .sharesOf(model)
    known <- .readKnownShares(typical, measured, model, .fitData(fit))
    model <- .calibrated(model, known)
    notice <- c(.outsideNotice(model), .validationNotice(model))
    for (line in notice) .inform("calibration", "{line}")
    .model(fit, k) <- model
    fit
}

# `known` has the `shares`, a column per source with gaps, and for each row its
# `sample`, which is missing for the typical composition. The calibration keeps
# it, and adds the `factors` and the leave-one-out `error`. Nothing in it goes
# by name, as the sources can be renamed.
.calibrated <- function(model, known) {
    problem <- .calibrationProblem(model, known)
    factors <- .fitFactors(problem)
    model$calibration <- list(
        known = known, factors = drop(problem$pooling %*% factors),
        error = .leaveOneOutError(problem, factors)
    )
    model
}

# The `amounts` and the known `shares` of the parts of the calibrated whole, and
# the `pooling` of sources into those parts.
.calibrationProblem <- function(model, known) {
    named <- colSums(!is.na(known$shares)) > 0L
    pooling <- diag(length(named))[, named, drop = FALSE]
    shares <- known$shares[, named, drop = FALSE]
    parts <- colnames(model$mixing)[named]
    if (sum(named) == 1L) {
        pooling <- cbind(pooling, !named & (model$counted %||% TRUE))
        shares <- cbind(shares, pmax(1 - shares, 0))
        parts <- c(parts, "the other sources")
    }
    # A gap hides its row's total, so that of the complete rows stands in.
    totals <- rowSums(shares)
    whole <- if (all(is.na(totals))) 1 else mean(totals, na.rm = TRUE)
    problem <- list(
        amounts = pmax(model$mixing, 0) %*% pooling, pooling = pooling,
        shares = shares / replace(totals, is.na(totals), whole),
        sample = known$sample
    )
    open <- parts[!.fixesFactor(problem)]
    if (length(open) > 0L) {
        .abort(
            "input", "Nothing fixes the scale of {(.firstFew(open))}: the share
            is zero wherever it is given, or the fit finds none there.",
            "Add a sample that holds some, or leave the source out."
        )
    }
    problem
}

.fixesFactor <- function(problem) {
    fitted <- .sharesAtKnown(problem, rep(1, ncol(problem$shares)))
    colSums(problem$shares * fitted, na.rm = TRUE) > 0
}

# The calibrated counterpart of each row of known shares.
.sharesAtKnown <- function(problem, factors) {
    sharesOf <- function(amounts) {
        prop.table(.scaleColumns(amounts, factors), 1L)
    }
    shares <- sharesOf(problem$amounts[problem$sample, , drop = FALSE])
    if (anyNA(problem$sample)) {
        shares[is.na(problem$sample), ] <-
            colMeans(sharesOf(problem$amounts), na.rm = TRUE)
    }
    shares
}

# Iterative proportional fitting, which for complete rows is the multinomial
# maximum likelihood. Unlike a mean of log ratios, it is at ease with zeros.
.fitFactors <- function(problem, factors = rep(1, ncol(problem$shares))) {
    weight <- ifelse(is.na(problem$sample), .scaleConstants$typicalWeight, 1)
    for (round in seq_len(.scaleConstants$calibrationRounds)) {
        fitted <- .sharesAtKnown(problem, factors)
        used <- weight * !is.na(fitted + problem$shares)
        step <- colSums(used * problem$shares, na.rm = TRUE) /
            colSums(used * fitted, na.rm = TRUE)
        factors <- factors * step / max(factors * step)
        if (max(step) / min(step) < 1 + .scaleConstants$calibrationTolerance) {
            break
        }
    }
    unname(factors)
}

.leaveOneOutError <- function(problem, factors) {
    measured <- which(!is.na(problem$sample))
    if (length(measured) < .scaleConstants$leastForValidation) {
        return(NULL)
    }
    errors <- unlist(lapply(measured, function(row) {
        rest <- problem
        rest$shares[row, ] <- NA
        if (all(.fixesFactor(rest))) {
            fitted <- .sharesAtKnown(problem, .fitFactors(rest, factors))
            fitted[row, ] - problem$shares[row, ]
        }
    }))
    if (!all(is.na(errors))) sqrt(mean(errors^2, na.rm = TRUE))
}
