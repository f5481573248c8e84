# Whether values are logarithms, which do not add up over the sources.

# The largest logarithm of an intensity lies in this range, in any base.
.logTop <- c(3, 50)
# It is at most this multiple of their 90th percentile. For linear expression,
# that is tens to thousands.
.logTail <- 4
# Logs differ this many times more between features than between samples, and
# the bright ones scatter by less than this share of their level.
.levelOverScatter <- 1.75
.brightScatter <- 0.15
# Arrays leave a background of up to a sixth of the median value. A floor that
# the zeros share is none, and matters from a hundredth of it.
.highFloor <- 0.2
.lowFloor <- 0.01

# The one judge of that. It returns the evidence that `x`, features by samples,
# holds logarithms, or NULL if it does not. It can draw on:
#   top       the largest value, if `x` is only some of the rows
#   assay     what the values are called
#   linear    the levels of the same features on the linear scale
#   expected  "logs" or "counts", if that is what they should be
.logEvidence <- function(x, top = max(x, 0, na.rm = TRUE), assay = NULL,
    linear = NULL, expected = "any") {
    if (top > .logTop[[2L]]) {
        NULL
    } else if (.isStabilised(assay) || isTRUE(grepl("^log", assay, TRUE))) {
        .format("its assay is called {.val {assay}}")
    } else if (expected == "logs") {
        if (!.lookLinear(x)) "logarithms were expected"
    } else if (!is.null(linear)) {
        if (.isLogOf(rowMeans(cbind(x), na.rm = TRUE), linear)) {
            "its values vary far less than linear ones of the same features"
        }
    } else if (.haveShapeOfLogs(x, top, expected)) {
        paste0(
            "its values are no counts, run only up to ", signif(top, 3),
            ", and the highly expressed features do not stand out"
        )
    }
}

.lookLinear <- function(x) {
    x <- x[is.finite(x) & x > 0]
    length(x) >= .minRowsForShape && (.isWhole(x) || .tailOf(x) > 2 * .logTail)
}

.haveShapeOfLogs <- function(x, top, expected) {
    .couldBeLogs(x, top) &&
        (.lookLogged(x) || expected == "counts" && !.areScaledCounts(x))
}

# Passes `...` to the judge, and returns whether it warned.
.warnIfLogged <- function(name, x, top = max(x, 0, na.rm = TRUE), assay = NULL,
    ...) {
    evidence <- .logEvidence(x, top, assay, ...)
    if (is.null(evidence)) {
        return(FALSE)
    }
    cure <- switch(name,
        x = ,
        newdata = "Undo a plain log with, for example, {.code logBase = 2}, or
            confirm the values with {.code valueType = \"linear\"}.",
        cells = "Give the raw counts, or undo the log first, as {.fn expm1} does
            for Seurat's.",
        "Undo a plain log first, for example with {.code 2^{name} - 1}."
    )
    .warn(
        "log", "{.arg {name}} looks log-transformed: {evidence}.",
        "Sources add up on the linear scale only.",
        if (!.isStabilised(assay)) cure, .stabilisedCure
    )
    TRUE
}

.warnIfSomeLogged <- function(sample, name) {
    small <- which(matrixStats::colMaxs(sample, na.rm = TRUE) <= .logTop[[2L]])
    if (length(small) %in% c(0L, ncol(sample))) {
        return(FALSE)
    }
    level <- rowMeans(sample[, -small, drop = FALSE], na.rm = TRUE)
    logged <- Filter(function(m) {
        !is.null(.logEvidence(sample[, m], linear = level))
    }, small)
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
    if (is.null(reading$logBase) && identical(reading$valueType, "auto") &&
        !isTRUE(reading$doubted)) {
        level <- rowMeans(sample, na.rm = TRUE)
        .warnIfLogged(name, level, linear = rowMeans(profiles))
    }
}

# Undoing a logarithm should bring the dimmest values near to zero. Stabilised
# counts, and logs with a pseudocount, end on a floor instead: a high one, or
# one that all their zeros share.
.warnIfFloor <- function(sample, assay, name) {
    floor <- min(sample, na.rm = TRUE)
    share <- floor / stats::median(sample, na.rm = TRUE)
    isShared <- mean(sample == floor, na.rm = TRUE) > .lowFloor
    isFloor <- nrow(sample) >= .minRowsForShape && floor > 1 + .sumError &&
        share > if (isShared) .lowFloor else .highFloor
    if (.isStabilised(assay)) {
        .warn("log", "{.arg {name}} holds {.val {assay}}.", .stabilisedCure)
    } else if (isFloor) {
        .warn(
            "log", "With the log undone, {.arg {name}} has a floor at
            {signif(floor, 3)}, or {signif(100 * share, 2)}% of its median,
            which evens out the shares.", .stabilisedCure, "If a number was
            added before the log, give it as {.arg pseudocount}. If the floor is
            an array's background, subtract it, or accept it with
            {.code valueType = \"linear\"}."
        )
    }
    .isStabilised(assay) || isFloor
}

.isStabilised <- function(assay) {
    isTRUE(grepl("^(r(log|ld)|vs[td])", assay, ignore.case = TRUE))
}

.stabilisedCure <- "Variance-stabilised (vst) and rlog values cannot be undone
    by a base. Use the counts that they came from."

# Enough values, in the range of logarithms, and not counts.
.couldBeLogs <- function(x, top, fewest = .minRowsForShape) {
    NROW(x) >= fewest && top >= .logTop[[1L]] && top <= .logTop[[2L]] &&
        !.isWhole(x)
}

.tailOf <- function(x) {
    max(x, na.rm = TRUE) / stats::quantile(x[x > 0], 0.9, na.rm = TRUE)
}

.levelAndScatter <- function(sample) {
    level <- rowMeans(sample, na.rm = TRUE)
    scatter <- sqrt(rowMeans((sample - level)^2, na.rm = TRUE))
    differ <- stats::sd(level) > .levelOverScatter * stats::median(scatter)
    list(level = level, scatter = scatter, differ = isTRUE(differ))
}

# Logs of intensities have no long tail, and differ far more between features
# than between samples, even in the bright features. Shallow counts are too
# noisy for that, but show their steps once the log is undone.
.lookLogged <- function(sample) {
    rows <- .levelAndScatter(sample)
    bright <- rows$level >= stats::quantile(rows$level, 0.9, na.rm = TRUE)
    scatter <- stats::median(rows$scatter[bright] / rows$level[bright])
    isEven <- rows$differ &&
        isTRUE(.tailOf(rows$level) < .logTail && scatter < .brightScatter)
    inBase <- function(base) .areScaledCounts(base^sample - 1)
    isEven ||
        (!.areScaledCounts(sample) && any(vapply(c(2, exp(1), 10), inBase, NA)))
}

# In most columns, the two least positive values stand for one and two counts.
.areScaledCounts <- function(sample) {
    steps <- .scaleColumns(sample, 1 / .leastAboveZero(sample))
    steps[steps < 1 + .sumError] <- 0
    mean(abs(.leastAboveZero(steps) - 2) < 1e-3) > 0.5
}

# Whether `x` is like the logarithm of `linear`, values of the same features:
# small, without a long tail, and less than half as varied.
.isLogOf <- function(x, linear) {
    seen <- which(x > 0 & linear > 0)
    variation <- function(x) stats::sd(x / max(x)) / mean(x / max(x))
    .couldBeLogs(x[seen], max(x[seen], 0), .minRowsForOrder) &&
        .tailOf(x[seen]) < .logTail &&
        variation(x[seen]) < variation(linear[seen]) / 2
}
