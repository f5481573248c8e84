# Every default and empirical constant of the package, with its reason. The C++
# core gets its own from here. Guards against rounding or degenerate input, and
# sizes of tasks, stand beside the code that they guard.

# The blind search. inst/benchmarks/sensitivity.R halves and doubles each one.
.constants <- list(
    size = list(
        # Cells held in memory to work on, as from 5,000 to 60,000 rows.
        cells = 2^22, fewestRows = 5000, mostRows = 60000,
        # Rows enough to judge a property of the samples by.
        someRows = 2000,
        # Directions kept of many samples: the signal, and enough of the noise.
        axes = 32,
        # Rare markers added on each side of each direction, in large data.
        extremes = 200
    ),
    samples = list(
        # Dimmer features than this quantile fade, until the noise is known.
        bright = 0.75,
        # Multiplies the share of the totals' variance that no source explains.
        depthEvidence = 1.5,
        # Sources alone seldom spread the totals over more than this ratio.
        widestTotals = 3,
        # Totals whose steps hold less of their variance are a smooth series.
        smooth = 0.2,
        # A feature that moves the totals by this share on its own counts half.
        erratic = 0.01,
        # A noisy sample counts for no less than this part of a usual one.
        leastWeight = 0.1,
        # The share of features, the brightest, held back in a typical level.
        heldBack = 0.1,
        # This share of bounded values lies beyond each end of their range.
        ends = 0.02
    ),
    noise = list(
        # Most bins of the trend of noise over brightness.
        bins = 20,
        # The trend counts for this many residuals, a feature's own for at most
        # `ownDf`, as real residuals are never that independent.
        trendDf = 4, ownDf = 20,
        # Above this coefficient of variation, clipping at zero hides noise.
        clippedCv = 0.4,
        # Ratios of variances reach this under white noise, and this much more
        # under noise that is wholly irregular.
        whiteRatio = 2, irregularSpan = 3,
        # No feature is trusted beyond this, or bright ones would own the fit.
        trustedCv = 0.03,
        # A residual pattern this many times the rest shows that sources vary.
        dominantResidual = 8
    ),
    corners = list(
        # The outermost features can be corners; at least some are clustered.
        candidates = 6000, clustered = 500,
        # Standard deviations taken off a feature's purity, under irregular
        # noise with its heavy tails, and at least under white noise.
        margin = 3, whiteMargin = 1.5,
        # So many of the purest features anchor a corner, but none that is `lag`
        # errors behind the best. More join within `softness` errors of them.
        purest = 12, lag = 3, softness = 0.2,
        # Even a noise-free feature is this far off, relative to its corner.
        modelError = 0.02,
        # The width of a corner, in standard deviations of a varying source.
        window = 3,
        # The width, in errors, at which a crowd of pure features is sought.
        crowd = 1
    ),
    shares = list(
        # Turns the edges' noise into a bounded pull towards equal shares.
        pull = 6, mostPull = 0.1,
        # The pull fades for sources with less signal than this part of the
        # mean, so that a rare one stays rare.
        rare = 0.6,
        # The power at which that claim fades, and a feature's claim to follow a
        # bundle. This share of the features, the brightest, is held back there.
        steepness = 4, brightest = 0.01,
        # The noise of edges that were fitted to all the features.
        polished = 0.01
    ),
    k = list(
        # Drifts below this do not differ.
        negligibleDrift = 0.06,
        # The weights of the spectral gap and of the drift in the support.
        gapPower = 1 / 6, driftPenalty = 2,
        # One trial moves the log ratio of two supports by half of this.
        closeCall = 2.4
    ),
    search = list(
        # With fewer samples or features, bundles cannot be told from chance.
        fewestSamples = 8, fewestFeatures = 400,
        # Directions allowed to the sources of a designed mixture.
        directions = 7,
        # The share of features, the most variable, that sets those directions.
        variable = 0.1,
        # The individuality above which samples are taken for a cohort. It is
        # this many times higher if k is given, as it is mostly known by design.
        individuality = 0.16, givenK = 1.5,
        # The share of the features that makes the tail of their residuals.
        tail = 0.01,
        # A rough value this many times below it needs no second look.
        clearCase = 5
    ),
    bundles = list(
        # The features searched, by their variance over this power of the
        # variance that is usual at their brightness.
        features = 3000, trend = 0.5,
        # Logs are taken above this multiple of the typical level, which keeps
        # the noise of dim features out.
        floor = 1,
        # A bundle's core, and the neighbour that stands for its surroundings.
        near = 20, far = 200,
        # Added to relative levels, so that a sample can lack a source.
        offset = 0.1,
        # 0 leaves the leading, technical directions as they are; 1 levels them.
        whitening = 0.75,
        # The powers of a bundle's agreement and of its breadth in its merit.
        coherence = 0.5, breadth = 1 / 3
    ),
    suspects = list(
        # The share of a source's variance that one sample, two levels, depth or
        # batch must explain to be blamed for it.
        explained = 0.9,
        # Among fewer samples, any of them can do so by chance.
        fewestSamples = 6,
        # A real component makes this part of a tenth of the features where it
        # peaks. Its corner stands this part as clear of the rest as the best.
        substance = 0.3, clearance = 0.5,
        # A gradient explains this much more of all features than chance would,
        # and yet its best features vary by less than cell counts do.
        broad = 0.15, faint = 0.3,
        # Or it is the far end of a direction that is as crowded the other way:
        # the features opposite are less than this many times as far off.
        mirrored = 1.5,
        # A source must be found in this share of the halves.
        recurrence = 0.5,
        # So many of its best markers are looked up among well-known genes.
        named = 10
    ),
    markers = list(
        # Standard errors taken off a marker's fold change.
        errors = 2,
        # Two names tie if their p-values are within this factor, or their
        # correlations within this difference.
        tiedP = 10, tiedCorrelation = 0.05
    ),
    batch = list(
        # Rounds that settle the batches' shifts in composition.
        rounds = 4,
        # Composition is not held to dim a feature to less than this.
        leastRatio = 0.1,
        # Batches this many standard deviations apart are confounded.
        apart = 4
    ),
    doubts = list(
        # Unequal samples lift the strongest direction of noise by this factor,
        # and weighting by the residuals flatters a kept one by this.
        unequalSamples = 1.4, flattery = 3,
        # An edge this near to an axis is confined to that sample.
        onAxis = pi / 9,
        # Features that bend this many times more as they are than in logs
        # follow a gradient. Mixtures stay near 1, or below.
        bending = 4,
        # A model is unstable beyond these.
        nmi = 0.5, drift = 1 / 3,
        # A runner-up with this share of the support does about as well.
        runnerUp = 0.8
    )
)

# What the user can change: see camControl() and the arguments of cam().
.defaults <- list(
    shared = list(tau = 0.001, maxEvaluations = 1e6, nSectors = 30L),
    classic = list(
        nRestarts = 20L, nTrials = 30L, maxTrials = 30L, dropFraction = 0.5
    ),
    # Sectors only start the refined corners off, so few restarts are enough.
    refined = list(
        nRestarts = 2L, nTrials = 10L, maxTrials = 80L, dropFraction = 0
    ),
    mostSources = c(cone = 8L, bundles = 15L)
)

# The thresholds by which input is judged and results are stored.
.inputConstants <- list(
    # Rows that are read to judge the values, and the fewer that are ranked.
    nRowsJudged = 2000L, nRowsRanked = 500L,
    # With fewer rows, the shape of a distribution says nothing, and with fewer
    # still, neither does a correlation or an order.
    minRowsForShape = 100L, minRowsForOrder = 20L,
    # Negative values are rounding if they are this small next to the mean
    # value; below `sumError` they are not worth a notice.
    roundingShare = 1e-3,
    # The relative error of a sum of doubles, with room to spare.
    sumError = 1e-11,
    # Undoing a logarithm leaves errors beyond this many digits.
    logDigits = 9L,

    # The largest logarithm of an intensity lies in this range in any base, and
    # in the narrower one in base 2.
    logTop = c(3, 50), log2Top = c(10, 25),
    # Logs differ this many times more between features than between samples.
    levelOverSpread = 1.75,
    # The scatter of bright logs stays under this multiple of the scatter of
    # middling ones, and under this share of their level.
    brightOverMiddle = 1.6, brightScatter = 0.15,
    # A logarithm at least halves the coefficient of variation of expression.
    logVariation = 0.5,
    # Levels of the same features correlate this well even across platforms.
    related = 0.2,
    # The largest log is at most this multiple of the 90th percentile. For
    # linear expression it is tens to thousands.
    logTail = 4,
    # Methylation has at least `endShare` of its sites within `endWidth` of
    # each bound, and sample means within a factor of `evenMeans`.
    endShare = 0.1, endWidth = 0.3, evenMeans = 2,
    # Normalising can push beta values this far beyond their bounds.
    overshoot = 0.1,
    # Few M-values are further from zero than this.
    mValueReach = 8,
    # A centred mean is this small next to the standard deviation, and a
    # standardised deviation this close to 1 in a subset of the samples.
    centredMean = 0.01, unitDeviation = 0.3,

    # Of numbers with three decimals, far fewer than this are whole by chance.
    wholeShare = 0.05,
    # What images and rasters put where they have no value.
    noDataCodes = c(
        -99, -999, -9999, -99999, -999999, -32767, -32768, -2147483647,
        255, 9999, 32767, 65535, 99999, 2147483647, 4294967295
    ),
    # The same for floating-point types, of either sign, to within a percent.
    floatCodes = c(1e30, 9.97e36, 1e38, 3.4e38, .Machine$double.xmax),
    # A row or column of totals is a sum to within rounding.
    totalError = 0.002,
    # A column called "total" is one if it is this much above every sample.
    totalOverLargest = 1.25,
    # So few of so many features dominate if they hold this share of a sample.
    nDominant = 5L, minRowsForDominance = 1000L, dominantShare = 0.5,
    # A gene follows sex if the samples split in two by this factor.
    sexGap = 8,

    # Rank correlations with the other columns. Below the first, samples are
    # too unlike to judge by; above the second, a stray column stands out.
    informative = 0.5, alike = 0.8,
    # A stray column has less than this share of the usual correlation.
    strayShare = 0.5,
    # A column named as annotation is a sample if it has this share of it.
    # Lengths follow counts, but never so closely.
    closeShare = 0.85,
    # Samples do not differ in size by this factor, nor have this share of
    # negative values where the others have none.
    sizeGap = 30, signedShare = 0.1,
    # Two units of the same samples differ by a factor per row and per column,
    # but for this share of the variation within one unit.
    unitResidual = 0.1,

    # An overlap is too small below this count, or below this share of the
    # shorter list of names.
    minOverlap = 20L, minOverlapShare = 0.1,
    # A suffix or a separator is a convention if this share of names has it.
    convention = 0.9,

    # A usable feature lacks one value in so many, or more if fewer than one
    # feature in so many, or than `fewestComplete`, would be left.
    gapsOneIn = 10L, fewestComplete = 200L,
    # Rounds that fill gaps from a low-rank fit, short of fitting the noise.
    fillRounds = 10L,

    # S is stored if it takes at most this share of the room of the data.
    storedShare = 0.5
)

# Known markers and profiles, calibration and intervals.
.scaleConstants <- list(
    # Known markers.
    # The weights of the markers settle within a few rounds.
    markerRounds = 10L,
    # Added to each marker's variance, as a share of the median variance, so
    # that no marker takes all the weight.
    markerRidge = 0.3,
    # A feature that moves the totals by more than this on its own is damped.
    largestSway = 0.005,
    # The totals are depths if they explain this share of their own variance
    # beyond what composition does.
    depthShare = 1 / 3,

    # Known profiles.
    # Markers per source: enough to average out a platform's effects, and few
    # enough to be absent from the types that a reference lacks.
    referenceMarkers = 50L,
    # Profiles are too dim for their ratios to mean much below this quantile.
    floorQuantile = 0.1,
    # Steps of the two regressions; more change the shares by under 0.001.
    linearRounds = 3L,
    logRounds = 12L,
    # The most that one step may shrink an amount by, which keeps it positive.
    largestShrink = 4,
    # Huber's loss turns linear at this many robust standard deviations.
    huberBend = 1.5,
    # A feature is left out if it exceeds its fitted value by this fold, on top
    # of so many standard deviations. Tighter bounds cost accuracy.
    wildFold = 20,
    wildSpread = 3,
    # Replicates scatter by about 0.1 on the log scale and platforms by about 1.
    poorMismatch = 0.5,
    # A share of the signal that is too large to be noise.
    poorUnexplained = 0.2,
    # With fewer cells than this a profile is mostly sampling noise.
    fewCells = 10L,

    # Calibration.
    # Rounded shares can sum to a little more than the whole.
    rounding = 0.05,
    # A typical composition misses a cohort's mean by about this, on the log
    # scale, which makes it worth about so many measured samples.
    typicalError = 0.15,
    typicalWeight = 3,
    # Fewer measured samples say next to nothing about the error.
    leastForValidation = 4L,
    # Proportional fitting converges linearly.
    calibrationRounds = 1000L,
    calibrationTolerance = 1e-10,

    # Uncertainty.
    # Sources differ in signal per cell by about this, on the log scale. It is
    # all that is known of a factor that the data leave open.
    openScale = 1.5,
    # Shares that could be off by more than this, on the log scale, are
    # pointed out.
    tolerableScale = 0.25,
    # The best markers of a source, by which its edge is judged.
    witnesses = 10L,
    # How far a corner lies from the true edge, in units of one marker's noise,
    # if so many features make it up.
    cornerError = 0.15,
    # Markers that made an edge show only part of its offset.
    offsetError = 1.6,
    # The usual angle between edges. A tilt changes the factors by its ratio to
    # this.
    edgeAngle = 0.6,
    # The modelled noise counts as this many measured values.
    noisePriorDf = 6
)

# Tests and profiles by source.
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
