# What a saved result must give in every later release. The fixtures hold these
# values as their own release gave them, so add to the list, and change nothing.
savedValues <- function(fit, withData = TRUE) {
    several <- nrow(nmiTable(fit)) > 0
    other <- if (several) setdiff(2:3, nSources(fit))[[1]]
    isImage <- !inherits(try(sourceImages(fit), silent = TRUE), "try-error")
    suppressMessages(list(
        A = mixingMatrix(fit), shares = mixingProportions(fit),
        S = sourceMatrix(fit), abundance = relativeAbundance(fit),
        residuals = if (withData) residuals(fit)[1:8, ],
        markers = markerFeatures(fit, n = 5), nmi = nmiTable(fit),
        edges = coneEdges(fit), other = if (several) sourceMatrix(fit, other),
        maps = if (isImage) sourceImages(fit),
        suspect = !is.na(sourceTable(fit)$suspect),
        recurrence = sourceTable(fit)$recurrence
    ))
}
