# Reasons to doubt that a source is a real component.

# The share of a source's variance that one sample, two levels, depth or batch
# must explain to be blamed for it.
.blamedShare <- 0.9
# Among fewer samples, any of them can do so by chance.
.fewestToBlame <- 6L
# Totals within this ratio of each other may differ because the sources do.
.ratioOfDepths <- 1.7

# For each source, the first reason that applies, or NA. `evidence` may flag
# sources as `surplus`, as a `gradient` or as `slight`, that is, made of few
# features; and may give their `recurrence` in halves of the features.
.suspects <- function(abundance, data, evidence = list()) {
    k <- ncol(abundance)
    # A source that no sample has is without a mean to divide by.
    abundance[is.na(abundance)] <- 0
    blamed <- function(explained, ...) {
        if (nrow(abundance) < .fewestToBlame) {
            return(logical(k))
        }
        apply(abundance, 2L, explained, ...) > .blamedShare
    }
    flagged <- function(name) evidence[[name]] %||% logical(k)
    reasons <- cbind(
        "rests on one sample" = blamed(.inOneSample),
        "is two-valued, like sex" = blamed(.inTwoLevels) & flagged("slight"),
        "follows batch" = blamed(.inGroups, .batchLabels(data)),
        "follows depth" = blamed(.alongDepth, data$totals),
        "is a broad gradient with no markers of its own" = flagged("gradient"),
        "does not stand out from the noise" = flagged("surplus"),
        "does not recur in halves of the features" =
            (evidence$recurrence %||% rep(1, k)) < 0.5
    )
    reasons[is.na(reasons)] <- FALSE
    ifelse(
        rowSums(reasons) > 0, colnames(reasons)[max.col(reasons, "first")],
        NA_character_
    )
}

# The same from A alone, for sources that no search has judged.
.suspectsOf <- function(mixing, rowSums, data) {
    judgeable <- is.null(data$image) && !anyNA(mixing) && .hasShares(mixing)
    if (!judgeable) {
        return(NA_character_)
    }
    .suspects(.abundanceOf(list(mixing = mixing, rowSums = rowSums)), data)
}

# Shares need two sources. The earlier ones have the better claim.
.atLeastTwo <- function(counted) {
    replace(counted, order(!counted)[c(1L, 2L)], TRUE)
}

# Each of these is the share of the variance of `values` that it explains.

.inOneSample <- function(values) {
    deviations <- sqrt(values) - sqrt(stats::median(values))
    max(deviations)^2 / sum(deviations^2)
}

.inTwoLevels <- function(values) {
    sorted <- sort(sqrt(values))
    sorted <- sorted - mean(sorted)
    below <- seq_len(length(sorted) - 1L)
    between <- cumsum(sorted)[below]^2 * length(sorted) / (below * rev(below))
    max(between) / sum(sorted^2)
}

# Adjusted for the number of groups, as many explain much by chance.
.inGroups <- function(values, groups) {
    if (is.null(groups)) {
        return(0)
    }
    within <- sum((values - stats::ave(values, groups))^2) /
        (length(values) - length(unique(groups)))
    1 - within / stats::var(values)
}

.alongDepth <- function(values, totals) {
    if (min(totals) <= 0 || max(totals) <= .ratioOfDepths * min(totals)) {
        return(0)
    }
    max(.correlation(cbind(values), cbind(totals, log(totals), 1 / totals))^2)
}

# The batches that were given, or else those in a column of that name.
.batchLabels <- function(data) {
    column <- match("batch", tolower(names(data$sampleData)))
    data$batch$labels %||% if (!is.na(column)) {
        addNA(factor(data$sampleData[[column]]), ifany = TRUE)
    }
}
