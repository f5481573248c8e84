# The amounts of a fit's sources in `new` data, found the way that the fit found
# its own, so that a calibration carries over. `pairs` is from .matchFeatures().
.mixingOfNew <- function(fit, k, new, pairs) {
    model <- .model(fit, k)
    control <- .fitControl(fit)
    prior <- if (is.null(control$reestimation)) control$prior
    rowInNew <- function(rows) {
        found <- pairs$other[match(rows, pairs$own)]
        replace(found, found %in% new$excluded, NA)
    }
    if (!is.null(prior$rows)) {
        rows <- rowInNew(prior$rows)
        shared <- !is.na(rows)
        return(.fitReference(
            new, rows[shared], prior$sources[shared, , drop = FALSE],
            prior$precision[shared]
        )$blend)
    }
    found <- lapply(model$members, rowInNew)
    if (.lacksRecipes(model, control)) {
        model$recipes <- .memberRecipes(.fitData(fit), model)
    }
    if (!is.null(model$recipes) &&
        !any(vapply(found, function(rows) all(is.na(rows)), NA))) {
        return(.mixingFromMembers(model, new, found))
    }
    own <- setdiff(pairs$own, .fitData(fit)$excluded)
    own <- own[!is.na(rowInNew(own))]
    sources <- sourceMatrix(fit, k)[own, , drop = FALSE]
    .mixingFromSources(new, rowInNew(own), sources)
}

# Between people, S says less about a source than its bundle does.
.lacksRecipes <- function(model, control) {
    .isBundled(model) && !is.finite(control$upperBound) &&
        is.null(model$recipes)
}

# Each source is the weighted mean of its members, which are the rows `found` in
# the new data, relative to their levels in the old.
.mixingFromMembers <- function(model, new, found) {
    amounts <- Map(function(rows, recipe) {
        used <- !is.na(rows) & recipe$level > 0
        relative <- .readRows(new$values, rows[used]) / recipe$level[used]
        weights <- recipe$weights[used] * !is.na(relative)
        colSums(weights * relative, na.rm = TRUE) / colSums(weights)
    }, found, model$recipes)
    mixing <- do.call(cbind, amounts)
    dimnames(mixing) <- list(colnames(new$values), colnames(model$mixing))
    replace(mixing, new$empty | is.na(rowSums(mixing)), NA)
}

# For each source, the `level` of its members per unit of it, and their
# `weights`: what it takes to find the source without the data at hand.
.memberRecipes <- function(data, model) {
    Map(function(rows, j) {
        x <- .scaleColumns(.readUsable(data, rows), model$sampleFactor)
        mean <- .markerMean(x)
        unit <- sum(mean$centre) / sum(model$mixing[, j] * model$sampleFactor)
        list(level = mean$level * unit, weights = mean$weights)
    }, model$members, seq_along(model$members))
}
