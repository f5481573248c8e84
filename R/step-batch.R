# Batches, each of which multiplies every feature by a factor of its own. A
# feature's mean in a batch is that factor times what the batch's composition
# makes of it, and only the factor is taken out.

# Rounds that settle the batches' shifts in composition. Fewer double the error
# where the batches differ much.
.batchRounds <- 4
# Batches this many standard deviations apart are confounded.
.batchApart <- 4

# Takes the batches out, and adds `batch`: the `labels`, the `factors` by
# feature, any warning as `doubt`, and the `column` that held the labels.
.removeBatch <- function(data, batch, upperBound) {
    labels <- .checkBatch(batch, data)
    if (nlevels(labels) < 2L) {
        return(data)
    }
    bound <- upperBound %||% data$upperBound %||% Inf
    samples <- order(match(data$firstCopy, data$distinct))
    samples <- samples[!data$empty[samples]]
    rows <- .spreadOut(data$usable, .workingSize(ncol(data$values)))
    x <- .readDistinct(data, rows)
    depth <- .sampleDepth(data, list(upperBound = bound), x = x, cohort = TRUE)
    factor <- 1 / depth$divisor[samples]
    own <- labels[samples]
    x <- x[, match(data$firstCopy, data$distinct)[samples], drop = FALSE]
    shifts <- .compositionShifts(.scaleColumns(x, factor), own)
    factors <- .stack(.mapBlocks(data$values, function(block, rows) {
        block <- block[, samples, drop = FALSE] / .magnitude(data)
        parts <- .splitByBatch(.scaleColumns(block, factor), own)
        ratios <- .compositionRatios(parts, own, shifts$weights)
        exp(.batchLogs(parts, ratios, own))
    }))
    data$values <- .divideByBatch(data$values, factors, labels, bound)
    survey <- .asData(data$values[data$usable, , drop = FALSE])
    data[c("totals", "range")] <- survey[c("totals", "range")]
    if (!is.null(shifts$doubt)) .warn("batch", "{shifts$doubt}")
    data$batch <- list(
        labels = labels, factors = unname(factors), doubt = shifts$doubt,
        column = if (length(batch) == 1L) batch
    )
    data
}

# Takes the batches of a fit's data, `old`, out of `new` data. `rows` has the
# new row of each old one, or NA.
.applyBatch <- function(new, batch, old, rows) {
    known <- levels(old$batch$labels)
    if (is.null(known)) {
        if (!is.null(batch)) {
            .warn("batch", "The fit has no batches, so {.arg batch} is unused.")
        }
        return(new)
    }
    batch <- batch %||% intersect(old$batch$column, names(new$sampleData))
    labels <- if (length(batch) == 0L) {
        NA
    } else if (is.null(names(batch)) && isTRUE(batch %in% known)) {
        batch
    } else {
        .perSample(batch, new, "batch")
    }
    labels <- match(rep_len(as.character(labels), ncol(new$values)), known)
    lost <- .sampleIds(new)[is.na(labels)]
    if (length(lost) > 0L) {
        .warn(
            "batch", "The fit's data had their batches taken out, but no batch
            of the fit is given for {(.firstFew(lost))}. Without that
            correction, the shares may be wrong.",
            "Set {.arg batch}: the fit knows {(.firstFew(known, 8L))}. For a new
            batch, fit all the samples together."
        )
    }
    factors <- matrix(1, nrow(new$values), length(known) + 1L)
    factors[rows[!is.na(rows)], seq_along(known)] <-
        old$batch$factors[!is.na(rows), ]
    labels[is.na(labels)] <- ncol(factors)
    new$values <- .divideByBatch(
        new$values, factors, labels, old$upperBound %||% Inf
    )
    new
}

# Each feature's `means` by batch, and its `deviations` relative to them. These
# are free of the batches' factors.
.splitByBatch <- function(x, labels) {
    seen <- !is.na(x)
    x[!seen] <- 0
    member <- diag(nlevels(labels))[labels, , drop = FALSE]
    means <- (x %*% member) / pmax(seen %*% member, 1)
    deviations <- x / means[, labels, drop = FALSE] - 1
    deviations[!seen | !is.finite(deviations)] <- 0
    list(means = means, deviations = deviations)
}

# What composition alone makes of a feature's mean in each batch. `weights`
# writes each batch's shift as a sum of the samples' deviations.
.compositionRatios <- function(parts, labels, weights) {
    ratios <- array(1, dim(parts$means))
    for (round in seq_len(.batchRounds)) {
        ratios <- 1 + (parts$deviations * ratios[, labels]) %*% weights
        # A ratio must stay positive.
        ratios <- pmax(ratios, 0.1)
    }
    ratios
}

# The logs of the factors, centred. A batch that lacks a feature gets zero.
.batchLogs <- function(parts, ratios, labels) {
    seen <- parts$means > 0
    logs <- ifelse(seen, log(parts$means / ratios), 0)
    sizes <- tabulate(labels)
    (logs - drop(logs %*% sizes) / pmax(drop(seen %*% sizes), 1)) * seen
}

# A difference between batches is one of composition as far as it moves the
# features in the ways that they also move within batches.
.compositionShifts <- function(x, labels) {
    level <- rowMeans(x)
    x <- x[level >= min(.typicalLevel(level), stats::median(level)), ]
    parts <- .splitByBatch(x, labels)
    nFree <- ncol(x) - nlevels(labels)
    nAxes <- min(nFree, .mostSources[["bundles"]])
    within <- .mainAxes(
        list(directions = parts$deviations, weights = rep(1, nrow(x))), nAxes
    )
    shifts <- matrix(0, nAxes, nlevels(labels))
    for (round in seq_len(.batchRounds)) {
        ratios <- .compositionRatios(parts, labels, within$vectors %*% shifts)
        loadings <- (parts$deviations * ratios[, labels]) %*% within$vectors
        logs <- .batchLogs(parts, ratios, labels)
        shifts <- shifts + vapply(seq_len(ncol(logs)), function(b) {
            step <- qr.coef(qr(cbind(1, loadings / ratios[, b])), logs[, b])
            replace(step, is.na(step), 0)[-1L]
        }, numeric(nAxes))
    }
    list(
        weights = within$vectors %*% shifts,
        doubt = .batchWarning(parts, within, shifts, labels)
    )
}

.batchWarning <- function(parts, within, shifts, labels) {
    nFree <- length(labels) - nlevels(labels)
    noise <- sum(parts$deviations^2) / nrow(parts$deviations) / nFree
    edge <- .noiseEdge(list(nSamples = nFree, nFeatures = nrow(parts$means)))
    # In standard deviations within batches, as the axes have unit length.
    apart <- max(stats::dist(t(shifts))) * sqrt(nFree)
    cause <- if (nFree < 2L || within$variances[[1L]] <= edge * noise) {
        "the samples of a batch hardly differ in composition, so every
        difference between batches was removed"
    } else if (apart > .batchApart) {
        "the batches differ in composition {round(apart)} times as much as the
        samples within them, so the correction is a guess"
    }
    lead <- "Batch and composition are confounded and cannot be told apart:"
    if (!is.null(cause)) .format(paste0(lead, " ", cause, "."))
}

.divideByBatch <- function(values, factors, labels, bound) {
    if (!is(values, "DelayedArray")) {
        values <- .asDoubles(values) / factors[, labels, drop = FALSE]
        return(pmin(values, bound))
    }
    columns <- unname(split(seq_along(labels), labels))
    joined <- do.call(DelayedArray::cbind, lapply(columns, function(own) {
        values[, own, drop = FALSE] / factors[, labels[[own[[1L]]]]]
    }))
    DelayedArray::pmin2(joined[, order(unlist(columns))], bound)
}

# Values of all features and samples, back in the units of their batches.
.withBatch <- function(values, data) {
    if (is.null(data$batch)) {
        return(values)
    }
    values * data$batch$factors[, data$batch$labels, drop = FALSE]
}
