# From the amounts of a model's sources to shares and relative abundances.

# Noise leaves up to this share of a mixing matrix below zero.
.toleratedNegative <- 0.02

# The one place where amounts of a model's sources become shares. Sources
# outside the whole get zero, and a sample with nothing in the whole gets NA.
.sharesOf <- function(model, mixing = model$mixing, content = NULL) {
    .requireShares(mixing, "Proportions")
    amounts <- .scaleColumns(pmax(mixing, 0), .shareFactors(model, content))
    totals <- rowSums(amounts)
    amounts / replace(totals, totals == 0, NA)
}

# What each source's amount is multiplied by; zero if it is outside the whole.
.shareFactors <- function(model, content = NULL) {
    factors <- model$calibration$factors %||% as.double(model$table$counted)
    if (is.null(content)) {
        return(factors)
    }
    factors / .checkPerName(content, "content", colnames(model$mixing))
}

# Why `mixing` cannot be read as shares, or NULL if it can.
.obstacleToShares <- function(mixing) {
    negative <- sum(pmax(-mixing, 0), na.rm = TRUE) /
        sum(abs(mixing), na.rm = TRUE)
    if (isTRUE(negative > .toleratedNegative)) {
        return(.format("negative entries make up {round(100 * negative)}% of
            the mixing matrix"))
    }
    empty <- which(rowSums(mixing > 0) == 0)
    if (length(empty) > 0L) {
        .format("no source is present in sample
            {(.firstFew(names(empty) %||% empty))}")
    }
}

# `mixing` with NA for the samples in which a guided fit found nothing.
.withoutAbsent <- function(mixing, data, what) {
    absent <- which(!data$empty & rowSums(mixing != 0, na.rm = TRUE) == 0)
    if (length(absent) > 0L) {
        cause <- "None of the {what} is found in sample
            {(.firstFew(.sampleIds(data)[absent]))}."
        mixing[absent, ] <- NA
        if (all(is.na(mixing))) .abort("input", cause)
        .inform("empty", cause, "Such a sample gets NA.")
    }
    mixing
}

.hasShares <- function(mixing) is.null(.obstacleToShares(mixing))

.requireShares <- function(mixing, wanted) {
    if (!.hasShares(mixing)) {
        .abort(
            "shares", "{wanted} make no sense here:
            {(.obstacleToShares(mixing))}.", "Use {.fn mixingMatrix} instead."
        )
    }
}

.abundanceOf <- function(model) {
    amounts <- pmax(model$mixing, 0)
    # The totals of data with negative values need not be positive.
    whole <- model$rowSums
    if (is.null(whole) || any(whole <= 0, na.rm = TRUE)) {
        whole <- rowSums(amounts)
    }
    amounts <- amounts / whole
    means <- colMeans(amounts, na.rm = TRUE)
    .scaleColumns(amounts, ifelse(means > 0, 1 / means, NA_real_))
}

# `x` with the `turned` rows measured down from the data's upper bound.
.fromTheTop <- function(x, turned, data) {
    if (any(turned)) x[turned, ] <- pmax(data$upperBound - x[turned, ], 0)
    x
}

# Flags the sites whose lowest source stands further apart than their highest.
.unmethylatedSites <- function(sources, data) {
    if (is.null(data$upperBound) || ncol(sources) < 3L) {
        return(logical(nrow(sources)))
    }
    lead <- function(x) {
        leader <- max.col(x, "first")
        x[cbind(seq_along(leader), leader)] - .runnerUp(x, leader)
    }
    lead(-sources) > lead(sources)
}
