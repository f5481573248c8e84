# Zeros that a merge put in place of the genes that one study did not measure.
# Such genes would pass for perfect markers of the other studies' cell types.

# So few of them can outnumber a source's true markers.
.zerosAmongSources <- 0.02
# Zeros that lower the fitted values by less than this, in logs, do little harm,
# and the samples cannot judge them.
.leastGap <- 0.05

# The `prior` without the rows whose zeros were filled in. True markers can be
# exact zeros too, so the samples decide between the two readings.
.withoutFilledZeros <- function(prior, data, sameTotals) {
    profiles <- prior$sources
    # The zeros of a marker panel are meant.
    suspect <- .zeroExcess(profiles) > .zerosAmongSources &
        .nonMarkerShare(profiles) > 0.5
    if (any(suspect) && !all(suspect)) {
        # A merge spares no gene, so it also hits those that all others express.
        shared <- matrixStats::rowMins(profiles, cols = which(!suspect))
        shared <- shared > stats::quantile(shared, 0.75)
        hit <- colMeans(profiles[shared, , drop = FALSE] == 0)
        suspect <- suspect & .zeroFilled(hit) > .zerosAmongSources
    }
    zeros <- profiles == 0 & suspect[col(profiles)]
    kept <- rowSums(zeros) == 0 | rowSums(profiles) == 0
    if (all(kept) || !.hasFullColumnRank(profiles[kept, , drop = FALSE]) ||
        !.samplesHaveThem(prior, zeros, kept, data)) {
        return(prior)
    }
    .inform("missing", "In {.arg sources}, {(.firstFew(prior$names[suspect]))}
        {?has/have} zeros for features that the samples show, as when studies
        are merged. These {sum(!kept)} features were taken as not measured.")
    prior$rows <- prior$rows[kept]
    prior$precision <- prior$precision[kept]
    prior$sources <- profiles[kept, , drop = FALSE]
    if (sameTotals) {
        # Scaling to one total raised the profiles that lacked features.
        covered <- colSums(prior$sources) / colSums(profiles)
        factors <- ifelse(suspect, min(covered) / covered, 1)
        prior$sources <- .scaleColumns(prior$sources, factors)
    }
    prior
}

# Whether the mean sample is nearer to profiles in which the `zeros` are like
# the feature's other values, than to the profiles as they are.
.samplesHaveThem <- function(prior, zeros, kept, data) {
    profiles <- prior$sources
    average <- .averageSample(data, prior$rows)
    amounts <- .fitAverage(
        average[kept], profiles[kept, , drop = FALSE], prior$precision[kept],
        data
    )$amounts
    shares <- prop.table(profiles, 2L)
    usual <- rowSums(shares) / pmax(rowSums(!zeros), 1L)
    fitted <- drop(profiles %*% amounts)
    added <- usual * drop(zeros %*% (amounts * colSums(profiles)))
    high <- usual > stats::quantile(usual, 0.75)
    middle <- function(x, rows) stats::median(log(x / fitted)[high & rows])
    raised <- middle(average, !kept) - middle(average, kept)
    gap <- middle(fitted + added, !kept)
    isTRUE(gap > .leastGap && raised > gap / 2)
}
