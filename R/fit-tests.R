# What the tests share, and their warnings of what a p-value cannot show.

# Two samples are alike if their residuals correlate this many robust standard
# deviations more than is usual. Comparing all pairs of more samples than this
# would take longer than the test.
.alikeSpread <- 4
.mostCompared <- 1000L
# Repeats matter if they could add this share to the variance of an estimate.
.repeatsMatter <- 0.2
# Finds have a common cause if they correlate by more than this with one pattern
# of their residuals. It takes so many of the best features to see it.
.commonCause <- 0.1
.fewestFinds <- 20L
# A blind source that follows the tested variable more closely than this is more
# the variable than not, with about two thirds of its variance.
.followsVariable <- 0.8

.checkAmounts <- function(model) {
    known <- stats::complete.cases(model$mixing)
    obstacle <- .obstacleToShares(model$mixing[known, , drop = FALSE])
    if (!is.null(obstacle)) {
        .abort("shares", "The sources are not amounts here: {obstacle}.")
    }
}

# One table from a table per coefficient. Each row is that of the coefficient
# with the least p-value, under Bonferroni's correction for the choice.
.combineTests <- function(tests) {
    table <- tests[[1L]]
    for (other in tests[-1L]) {
        better <- which(other$pValue < table$pValue | is.na(table$pValue))
        table[better, ] <- other[better, ]
    }
    table$pValue <- pmin(length(tests) * table$pValue, 1)
    first <- c("logFoldChange", "pValue")
    data.frame(
        table[first],
        fdr = stats::p.adjust(table$pValue, "BH"),
        table[setdiff(names(table), first)]
    )
}

# Without `block`, samples from one person show in the annotation or in their
# residuals. They do harm if they lie on the same side of the comparison.
.warnIfRepeats <- function(data, mixing, design) {
    if (is.null(design$people)) {
        return(invisible())
    }
    some <- order(match(design$samples, data$distinct))
    some <- utils::head(some, .mostCompared)
    influence <- vapply(design$coef, function(column) {
        .influence(design$matrix, column)[some]
    }, numeric(length(some)))
    matter <- function(alike) {
        alike[is.na(alike) | row(alike) == col(alike)] <- FALSE
        added <- colSums(influence * (alike %*% influence))
        any(added > .repeatsMatter * colSums(influence^2))
    }
    named <- Filter(function(person) {
        matter(outer(person[some], person[some], "=="))
    }, design$people)
    if (length(named) > 0L) {
        .warn(
            "design", "Samples with the same {.var {names(named)[[1L]]}} are
            counted as independent, which makes the p-values too small.",
            "Give {.code block = {deparse1(names(named)[[1L]])}}."
        )
    } else if (!.isLink(data$values)) {
        alike <- .alikeSamples(.plainRegression(data, mixing, design), some)
        if (matter(alike)) {
            pair <- some[which(alike & upper.tri(alike), arr.ind = TRUE)[1L, ]]
            pair <- .sampleIds(data)[design$samples[pair]]
            .warn(
                "design", "Some samples are as alike as repeats from one person,
                such as {pair}. Counting them as independent makes the p-values
                too small.",
                "Give the person, or whatever else they share, as {.arg block}."
            )
        }
    }
}

# For each pair of `some` samples, whether their residuals are far more alike
# than those of the others.
.alikeSamples <- function(plain, some) {
    y <- plain$y[some, , drop = FALSE]
    parts <- qr(plain$matrix[some, , drop = FALSE])
    basis <- qr.Q(parts)[, seq_len(parts$rank), drop = FALSE]
    residuals <- y - basis %*% crossprod(basis, y)
    noisy <- colSums(residuals^2) > .roundingError^2
    if (!any(noisy)) {
        return(diag(length(some)) > 1)
    }
    residuals <- t(.unitColumns(residuals[, noisy, drop = FALSE]))
    # The regression itself makes residuals correlate, by this much.
    expected <- diag(1 + .roundingError, nrow(y)) - tcrossprod(basis)
    excess <- crossprod(.unitColumns(residuals)) - stats::cov2cor(expected)
    usual <- excess[lower.tri(excess)]
    spread <- max(stats::mad(usual), 1 / sqrt(sum(noisy)))
    excess > stats::median(usual) + .alikeSpread * spread
}

# Features that change together look like a source to a blind fit, which then
# explains their change away.
.warnIfBlind <- function(mixing, design, cohort, data) {
    shares <- prop.table(pmax(mixing[design$samples, , drop = FALSE], 0), 1L)
    follows <- .correlation(shares, design$matrix[, design$coef, drop = FALSE])
    close <- rowSums(abs(follows) > .followsVariable) > 0
    if (cohort || any(close)) {
        .warn(
            "design",
            if (cohort) {
                "After a blind fit of a cohort this test misses most changes,
                and far more of its finds are wrong than their FDR says."
            },
            if (any(close)) {
                "The tested variable is closely followed by
                {(.firstFew(colnames(mixing)[close]))}. The blind fit may have
                taken features that changed for a source: see
                {.fn testAbundance}."
            },
            if (is.null(data$upperBound)) {
                "Fit with {.fn camTissue}, or give markers to {.fn camGuided}."
            } else {
                .methylationAdvice
            }
        )
    }
}

# A cell type that the fit lacks varies within the groups too, and takes its
# features along. So they covary there just as they differ between the groups.
.warnIfCommonCause <- function(table, data, mixing, design) {
    byFeature <- function(x) {
        matrixStats::colMins(matrix(replace(x, is.na(x), Inf), ncol(mixing)))
    }
    nFound <- sum(byFeature(pmin(table$fdr, table$fdrAny)) <= 0.05)
    if (nFound == 0L) {
        return(invisible())
    }
    best <- order(byFeature(table$pValue))
    best <- best[best %in% data$usable]
    most <- .learningValues / length(design$samples)
    best <- utils::head(best, max(.fewestFinds, min(nFound, most)))
    plain <- .plainRegression(data, mixing, design, best)
    residuals <- .unitColumns(qr.resid(qr(plain$matrix), plain$y))
    follows <- drop(crossprod(residuals, svd(residuals, 1L, 0L)$u))
    tested <- design$matrix[, design$coef, drop = FALSE]
    follows <- follows *
        sign(crossprod(plain$y, qr.resid(qr(plain$shares), tested)))
    error <- matrixStats::colSds(follows) / sqrt(length(best))
    if (isTRUE(any(abs(colMeans(follows)) - 2 * error > .commonCause))) {
        .warn(
            "design", "The best finds, such as
            {(.firstFew(.featureIds(data)[utils::head(best, 3L)]))}, also rise
            and fall together within the groups. They may belong to a cell type
            that the fit lacks, and then did not change in any source.",
            "If they are markers of one, add it to the fit."
        )
    }
}
