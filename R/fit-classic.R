# The published method: unit-sum samples, the cone of their sectors, the k with
# the least NMI, and sources of equal sum.

.fitClassic <- function(data, candidates, control, compute) {
    problem <- .prepareClassic(data, control, candidates)
    cones <- .findCones(problem, compute$nThreads)
    # The spectra serve only the notes, so their depth is no news to the user.
    spectra <- .spectra(suppressMessages(
        .prepareCone(data, control, candidates, compute$nThreads, TRUE)
    ))
    choice <- .chooseK(problem, cones, spectra, compute)
    cones <- lapply(choice$cones, .toSampleSpace, problem, data)
    sources <- .fitSources(
        data$values, lapply(cones, `[[`, "mixing"), problem$sampleFactor, Inf,
        compute
    )
    models <- Map(function(cone, own) {
        cone$mixing <- .scaleToEqualSums(cone$mixing, colSums(own))
        .cornerModel(cone, problem, data)
    }, cones, sources)
    list(
        models = models, k = choice$k, table = choice$table,
        notes = .coneNotes(choice, models, spectra, control)
    )
}

# Step 1 of the paper: unit-sum samples, without the dimmest features.
.prepareClassic <- function(data, control, k) {
    nSamples <- ncol(data$values)
    sampleFactor <- .weightFactor(control, nSamples) / .unitSumScale(data)
    rows <- .brightRows(data, sampleFactor, control$dropFraction)
    .checkMemory(4 * length(rows) * nSamples, "The classic method")
    list(
        k = k, control = control, sampleFactor = sampleFactor,
        points = t(.readUsable(data, rows)) * sampleFactor
    )
}

# Dividing by a sum that is negative would turn a sample over, and dividing by
# one that is nearly zero would blow up its noise.
.unitSumScale <- function(data) {
    totals <- data$totals
    if (data$range[[1L]] >= 0 || min(totals) > 0.01 * max(abs(totals))) {
        return(ifelse(totals > 0, totals, max(totals)))
    }
    .inform("scaling", "Some samples sum to about zero or less, so none was
        scaled to unit sum.")
    rep(.magnitude(data), length(totals))
}
