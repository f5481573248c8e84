.differencesConstants <- list(
    # A relative difference below this is rounding error.
    exact = 1e-7,
    # What all features share is learnt from an even sample of at most this many
    # of them, and the few numbers of the variance law from this many values.
    learningFeatures = 4000L,
    lawValues = 1e5,
    # Rounds after which the regressions, the variance law, the common slopes
    # and the prior hardly change.
    fitRounds = 2L,
    lawRounds = 5L,
    commonRounds = 4L,
    priorRounds = 100L,
    # An expectation below this share of its feature's mean is too unsure to
    # take a weight from.
    floor = 0.1,
    # A residual of this many standard deviations is an outlier.
    outlier = 4,
    # The degrees of freedom of the t distribution that robust weights assume.
    robustDf = 4,
    # The standard deviations of a change, against its source's level, that the
    # prior mixes. 1 is about threefold.
    changeSizes = c(0.25, 1),
    # Up to three sources of a feature can change independently, or two if three
    # would make more sets of sources than this.
    maxSets = 130L,
    # Before it sees the data, the prior has this many unchanged features to
    # one that changed.
    priorUnchanged = 10,
    # Each further source, up to the third, multiplies the likelihood by this.
    # Where the data cannot count the sources, the prior then learns the fewest.
    parsimony = 0.5,
    # However well A fits, this share of a change may show in other sources.
    # Impure markers mix the columns of an estimate without harming its fit.
    minLeak = c(given = 0.05, estimated = 0.2),
    # Below this share of a feature's signal, a threefold change in a source is
    # lost in the ordinary variation of the others.
    minShare = 0.05,
    # Levels and abundances count as at least this share of their mean, which
    # keeps the logarithm of an absent one finite.
    minLevel = 1 / 32,
    # A blind source that follows the tested variable more closely than this is
    # more the variable than not, with about two thirds of its variance.
    absorbing = 0.8,
    # The fewest degrees of freedom that a variance is taken from.
    minDf = 2L,
    # The customary level of an interval.
    confidence = 0.95,
    # This quantile of the features' variances bounds the technical noise.
    quietest = 0.05,
    # The factors of all sources together. The time per feature grows with their
    # square, and beyond this the profiles gain little.
    nFactors = 48L,
    # A source's factors come from this many of its purest features, weighted by
    # this power of its share of their variance, to keep other sources' out.
    factorFeatures = 500L,
    purityPower = 6
)
