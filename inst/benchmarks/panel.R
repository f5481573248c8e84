# Proportions and k on the seven real mixtures: medians over seeds 1 to 3.
source("inst/benchmarks/common.R")

scoreSet <- function(set) {
    k <- ncol(set$A)
    error <- function(fit) shareError(mixingProportions(fit), set$A)
    c(
        refined = error(cam(set$X, k)),
        classic = error(cam(set$X, k, "classic")),
        knownS = error(camGuided(set$X, sources = set$S)),
        refinedK = nSources(cam(set$X)),
        classicK = nSources(cam(set$X, method = "classic"))
    )
}

rows <- lapply(panelNames, function(name) {
    set <- realData(name)
    scores <- overSeeds(seq_len(3L), function() scoreSet(set))
    data.frame(
        set = name, k = ncol(set$A), t(apply(scores, 1L, stats::median)),
        seedsWithTrueK = sum(scores["refinedK", ] == ncol(set$A))
    )
})
report(do.call(rbind, rows), "panel")
