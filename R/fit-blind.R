# Which of the refined method's two searches suits the data.

# With fewer samples or features, bundles cannot be told from chance.
.searchFewestSamples <- 8
.searchFewestFeatures <- 400
# Directions allowed to the sources of a designed mixture.
.searchDirections <- 7
# The share of features, the most variable, that sets those directions.
.searchVariable <- 0.1
# The individuality above which samples are taken for a cohort. It is this many
# times higher if k is given, as it is mostly known by design.
.searchIndividuality <- 0.16
.searchGivenK <- 1.5
# The share of the features that makes the tail of their residuals.
.searchTail <- 0.01
# A rough value this many times below it needs no second look.
.searchClearCase <- 5

# Returns the search's `name`, and the `reason` in words.
.chooseSearch <- function(search, data, k) {
    obstacle <- .obstacleToBundles(data)
    if (search == "auto" && is.null(obstacle)) {
        return(.searchFromData(data, k))
    }
    if (search == "auto") {
        return(list(name = "cone", reason = paste("as", obstacle)))
    }
    if (search == "bundles" && !is.null(obstacle)) {
        .abort("argument", "The search for bundles cannot be used: {obstacle}.")
    }
    list(name = search, reason = "as asked", asked = TRUE)
}

.searchFromData <- function(data, k) {
    nSamples <- length(data$distinct)
    nDirections <- min(
        max(nSamples %/% 2L, k[1L] - 1L), round(.searchDirections)
    )
    if (!is.null(data$image)) {
        return(list(name = "cone", reason = "as the data are images"))
    }
    if (nSamples < max(.searchFewestSamples, nDirections + 3L) ||
        length(data$usable) < .searchFewestFeatures) {
        reason <- "as the data are too few to tell bundles from chance"
        return(list(name = "cone", reason = reason))
    }
    limit <- .searchIndividuality * .searchGivenK^(length(k) == 1L)
    # A few rows settle a clear designed mixture.
    some <- .relativeDeviations(data, .enoughRows / 2)
    rough <- .individuality(some, nDirections)
    if (rough < limit / .searchClearCase) {
        return(.searchFor(rough, limit))
    }
    many <- .relativeDeviations(data)
    if (!.showPattern(many)) {
        return(list(name = "cone", reason = "as no pattern stands out"))
    }
    .searchFor(.individuality(many, nDirections), limit)
}

.searchFor <- function(individuality, limit) {
    cohort <- individuality > limit
    list(
        name = if (cohort) "bundles" else "cone",
        reason = sprintf(
            "as %s (individuality %.2f, %s %.2f)",
            if (cohort) {
                "the samples differ in many ways, like a cohort"
            } else {
                "a few sources explain the samples, like a designed mixture"
            },
            individuality, if (cohort) "above" else "not above", limit
        )
    )
}

.obstacleToBundles <- function(data) {
    if (data$range[[1L]] < 0) {
        "the data have negative values"
    } else if (length(data$distinct) < 4L || min(data$totals) <= 0) {
        "it takes four distinct samples, none of them blank"
    } else if (length(data$usable) < 4 * .coreSize) {
        "the features are too few for bundles"
    }
}

# What the first `nDirections` leave of a designed mixture is small, or without
# pattern, or alike in all features. Between people it is none of these.
.individuality <- function(features, nDirections) {
    # With ever more samples, the slightest inequality would count.
    samples <- .spreadOut(
        seq_len(ncol(features$deviations)), .mostAxes
    )
    deviations <- features$deviations[, samples]
    deviations <- deviations - rowMeans(deviations)
    nFree <- ncol(deviations) - 1L
    squares <- .cppRowSquares(deviations)
    cut <- stats::quantile(squares, 1 - .searchVariable)
    if (cut == 0) {
        return(0)
    }
    variable <- deviations[squares >= cut, , drop = FALSE]
    axes <- .mainAxes(.equalRows(variable), nFree)
    first <- seq_len(nDirections)
    left <- axes$variances[-first] * nFree
    residual <- squares - rowSums((deviations %*% axes$vectors[, first])^2)
    sqrt(stats::sd(left) * stats::median(left)) *
        .heavyTail(residual[features$bright], nFree - nDirections)
}

# The log of how much further the sums of squares spread than by chance.
.heavyTail <- function(squares, df) {
    at <- c(0.5, 1 - .searchTail)
    ratios <- unname(stats::quantile(squares, at)) / stats::qchisq(at, df)
    if (ratios[[1L]] > 0) max(diff(log(ratios)), 0) else 0
}

# The largest `k` that the shape of the data allows, and the `reason`.
.largestK <- function(data, control) {
    nUsable <- length(data$usable)
    nKept <- nUsable - floor(control$dropFraction * nUsable)
    bounds <- c(
        nKept, control$nSectors, if (length(data$distinct) == 2L) 2L
    )
    reasons <- c(
        sprintf("only %d feature%s can be used", nKept, strrep("s", nKept > 1)),
        paste("there are only", control$nSectors, "sectors"),
        "a cone in two distinct samples has only two edges"
    )
    list(k = min(bounds), reason = reasons[[which.min(bounds)]])
}

.candidates <- function(k, largestK, search) {
    most <- min(.mostSources[[search]], largestK$k)
    k <- k %||% seq(2L, max(2L, most))
    if (k[[1L]] > largestK$k) {
        .abort("k", "k = {k[[1L]]} is too large for these data:
            {largestK$reason}.")
    }
    k
}

# Adds a row for each candidate that was too large to try.
.listAll <- function(table, candidates, reason) {
    untried <- !candidates %in% table$k
    table <- table[match(candidates, table$k), ]
    table$k <- candidates
    table$note[untried] <- reason
    rownames(table) <- NULL
    table
}

# Each method is a recipe that takes the candidates for k, and returns a model
# for each, the chosen `k`, the `table` of evidence for it and any `doubts`.
.fitBlind <- function(data, k, control, compute, search = "auto") {
    if (control$method != "classic") {
        control$search <- .chooseSearch(search, data, k)
    }
    largestK <- .largestK(data, control)
    candidates <- .candidates(k, largestK, control$search$name %||% "cone")
    .checkMemory(3 * max(candidates) * nrow(data$values), "Storing the sources")
    control$choosing <- length(candidates) > 1L
    recipe <- switch(control$search$name %||% "classic",
        classic = .fitClassic,
        cone = .fitCone,
        bundles = .fitBundles
    )
    feasible <- candidates[candidates <= largestK$k]
    found <- recipe(data, feasible, control, compute)
    table <- if (control$choosing) {
        .listAll(found$table, candidates, largestK$reason)
    } else {
        .noSelection()
    }
    list(
        models = found$models, control = control, k = found$k, table = table,
        notes = c(found$doubts, batch = data$batch$doubt)
    )
}
