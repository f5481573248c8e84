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

    # S is stored if it takes at most this share of the room of the data.
    storedShare = 0.5
)
