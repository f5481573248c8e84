# Every empirical constant of the package, with its reason. The C++ core gets
# its own from here. Guards against rounding and sizes of tasks change no
# result, and stand beside the code that they guard.
# inst/benchmarks/sensitivity.R halves and doubles those of the blind search.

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
        depthEvidence = 2,
        # Sources alone seldom spread the totals over more than this ratio.
        widestTotals = 3,
        # Totals whose steps hold less of their variance are a smooth series.
        smooth = 0.2,
        # A feature that moves the totals by this share on its own counts half.
        erratic = 0.01,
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
        purest = 12, lag = 3, softness = 0.1,
        # Even a noise-free feature is this far off, relative to its corner.
        modelError = 0.02,
        # The width of a corner, in standard deviations of a varying source.
        window = 3,
        # The width, in errors, at which a crowd of pure features is sought.
        crowd = 1
    ),
    shares = list(
        # Turns the corners' noise into a pull towards equal shares.
        pull = 10,
        # The pull fades for sources with less signal than this part of the
        # mean, so that a rare one stays rare.
        rare = 2 / 3,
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
        # The individuality above which samples are taken for a cohort.
        individuality = 0.19,
        # A rough value this many times above or below it needs no second look.
        clearCase = 4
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
        # Added to relative levels, so that a source can be absent from a sample.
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
        # A real component makes this part of a tenth of the features where it
        # peaks. Its corner stands this part as clear of the rest as the best.
        substance = 0.3, clearance = 0.5,
        # A gradient explains this much more of all features than chance would,
        # and yet its best features vary by less than cell counts do.
        broad = 0.15, faint = 0.3,
        # In a cone, this share of the features lies as far behind the face
        # opposite a gradient's corner as `behind` of the way to that corner.
        beyond = 0.01, behind = 0.25,
        # A source must be found in this share of the halves.
        recurrence = 0.5,
        # So many of its best markers are looked up among well-known genes.
        named = 10
    ),
    markers = list(
        # Standard errors taken off a marker's fold change.
        errors = 2
    ),
    batch = list(
        # Rounds that settle the batches' shifts in composition.
        rounds = 4,
        # Composition is not held to dim a feature to less than this.
        leastRatio = 0.1,
        # Batches further apart, in standard deviations within them, are doubted.
        apart = 4
    ),
    doubts = list(
        # Unequal samples lift the strongest direction of noise by this factor,
        # and weighting by the residuals flatters a kept one by this.
        unequalSamples = 1.4, flattery = 3,
        # An edge this near to an axis is confined to that sample.
        onAxis = pi / 9,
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
