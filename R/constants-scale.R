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
    # beyond what composition does, or if they span this many fold.
    depthShare = 1 / 3,
    depthFold = 3,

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
    # How far a corner lies from the true edge, in units of one marker's noise.
    cornerError = 0.5,
    # The usual angle between edges. A tilt changes the factors by its ratio to
    # this.
    edgeAngle = 0.6,
    # The modelled noise counts as this many measured values.
    noisePriorDf = 6
)
