# Logarithms cannot be undone without the user, as their base is not known.

# Warns of any scale but the linear one, and returns whether it did.
.doubtScale <- function(data, sample, assay, options, name) {
    if (options$valueType != "auto" ||
        !is.null(c(options$baseline, data$upperBound))) {
        return(FALSE)
    }
    if (data$range[[1L]] < 0 && .doubtSigned(data, sample, name)) {
        return(TRUE)
    }
    is.null(options$logBase) && .doubtLogs(data, sample, assay, name)
}

.doubtLogs <- function(data, sample, assay, name) {
    .warnIfLogAssay(assay, data$range, name) ||
        .warnIfLogged(sample, data$range, name) ||
        .warnIfSomeLogged(sample, name)
}

.warnIfLogAssay <- function(assay, range, name) {
    logged <- isTRUE(grepl("^(r?log|vs[td]$)", assay, ignore.case = TRUE)) &&
        range[[2L]] <= .inputConstants$logTop[[2L]]
    if (logged) .warnLogged(name, "its assay is called {.val {assay}}")
    logged
}

# Enough values, in the range of logarithms, and not counts.
.isJudgeable <- function(sample, range, top = .inputConstants$logTop) {
    .isWithin(max(range), top) && !.isWhole(sample) &&
        nrow(sample) >= .inputConstants$minRowsForShape
}

.isWhole <- function(x) all(x == round(x), na.rm = TRUE)

.scatter <- function(sample) {
    sqrt(rowMeans((sample - rowMeans(sample, na.rm = TRUE))^2, na.rm = TRUE))
}

.differByFeature <- function(sample) {
    isTRUE(stats::sd(rowMeans(sample, na.rm = TRUE)) >
        .inputConstants$levelOverSpread * stats::median(.scatter(sample)))
}

# Logs of intensities are small, differ far more between features than between
# samples, and scatter no more in the bright features than in the others.
# Returns whether it warned.
.warnIfLogged <- function(sample, range, name) {
    if (!.isJudgeable(sample, range[[2L]]) || !.differByFeature(sample)) {
        return(invisible(FALSE))
    }
    level <- rowMeans(sample, na.rm = TRUE)
    rank <- rank(level) / length(level)
    spread <- .scatter(sample)
    bright <- stats::median(spread[rank > 0.9])
    logged <- if (ncol(sample) == 1L) {
        .isJudgeable(sample, range[[2L]], .inputConstants$log2Top) &&
            .hasShortTail(level)
    } else {
        isTRUE(bright < min(
            .inputConstants$brightOverMiddle *
                stats::median(spread[rank > 0.4 & rank < 0.8]),
            .inputConstants$brightScatter * stats::median(level[rank > 0.9])
        ))
    }
    if (logged) {
        .warnLogged(name, "its values run only from {signif(range[[1L]], 3)} to
            {signif(range[[2L]], 3)}, and the bright features do not stand out")
    }
    invisible(logged)
}

.hasShortTail <- function(x, margin = 1) {
    max(x) < margin * .inputConstants$logTail * stats::quantile(x[x > 0], 0.9)
}

.warnLogged <- function(name, evidence, envir = parent.frame()) {
    evidence <- .format(evidence, envir)
    .warn(
        "log", "{.arg {name}} looks log-transformed: {evidence}.",
        "Sources add up on the linear scale only.",
        if (name %in% c("x", "newdata")) {
            "Undo the log with, for example, {.code logBase = 2}, or confirm the
            values with {.code valueType = \"linear\"}."
        } else {
            "Undo the log first, for example with {.code 2^{name} - 1}."
        }
    )
}

# Whether `x` is like the logarithm of `linear`, values of the same features:
# small, related to them, far less varied, and without a long tail.
.isLogOf <- function(x, linear) {
    seen <- which(x > 0 & linear > 0)
    x <- x[seen]
    linear <- linear[seen]
    if (length(x) < .inputConstants$minRowsForOrder || .isWhole(x) ||
        !.isWithin(max(x), .inputConstants$logTop)) {
        return(FALSE)
    }
    .variation(x) < .inputConstants$logVariation * .variation(linear) &&
        .hasShortTail(x) &&
        .correlation(cbind(x), cbind(log(linear))) > .inputConstants$related
}

.isWithin <- function(x, range) x >= range[[1L]] && x <= range[[2L]]

.variation <- function(x) stats::sd(x / max(x)) / mean(x / max(x))

.warnIfSomeLogged <- function(sample, name) {
    top <- .inputConstants$logTop[[2L]]
    small <- which(colSums(sample > top, na.rm = TRUE) == 0)
    if (length(small) %in% c(0L, ncol(sample))) {
        return(FALSE)
    }
    level <- rowMeans(sample[, -small, drop = FALSE], na.rm = TRUE)
    logged <- small[vapply(small, function(m) .isLogOf(sample[, m], level), NA)]
    if (length(logged) > 0L) {
        .warn(
            "log", "In {.arg {name}}, {length(logged)} sample{?s} look{?s/}
            log-transformed, unlike the rest:
            {(.firstFew(.labels(colnames(sample)[logged], logged)))}.",
            "Bring all the samples to the linear scale."
        )
    }
    length(logged) > 0L
}

# Profiles show what their features look like on the linear scale, so even one
# sample can be judged against them. The rows of the two are paired.
.checkSameScale <- function(sample, profiles, reading, name) {
    level <- rowMeans(sample, na.rm = TRUE)
    if (is.null(reading$logBase) && identical(reading$valueType, "auto") &&
        !isTRUE(reading$doubted) && .isLogOf(level, rowMeans(profiles))) {
        .warnLogged(name, "its values vary far less than those of the profiles")
    }
}
