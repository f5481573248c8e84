# The factor per source that makes the shares agree with known ones.

# A typical composition misses a cohort's mean by about this, on the log scale,
# which makes it worth about so many measured samples.
.typicalWeight <- 3
# Fewer measured samples say next to nothing about the error.
.leastForValidation <- 4L
# Proportional fitting converges linearly.
.calibrationRounds <- 1000L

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
    model$unit <- "given"
    model$notes <- .notesAfterCalibration(model$notes)
    model
}

# A calibration corrects for unknown RNA content and for ill-suited profiles.
.notesAfterCalibration <- function(notes) {
    notes[!names(notes) %in% c("content", "reference")]
}

# The `amounts` and the known `shares` of the parts of the calibrated whole, and
# the `pooling` of sources into those parts.
.calibrationProblem <- function(model, known) {
    named <- colSums(!is.na(known$shares)) > 0L
    pooling <- diag(length(named))[, named, drop = FALSE]
    shares <- known$shares[, named, drop = FALSE]
    parts <- colnames(model$mixing)[named]
    if (sum(named) == 1L) {
        pooling <- cbind(pooling, !named & model$table$counted)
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
    weight <- ifelse(is.na(problem$sample), .typicalWeight, 1)
    for (round in seq_len(.calibrationRounds)) {
        fitted <- .sharesAtKnown(problem, factors)
        used <- weight * !is.na(fitted + problem$shares)
        step <- colSums(used * problem$shares, na.rm = TRUE) /
            colSums(used * fitted, na.rm = TRUE)
        factors <- factors * step / max(factors * step)
        if (max(step) / min(step) < 1 + .roundingError / 1000) break
    }
    unname(factors)
}

.leaveOneOutError <- function(problem, factors) {
    measured <- which(!is.na(problem$sample))
    if (length(measured) < .leastForValidation) {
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
