# Proportions and k on the seven real mixtures, as medians over seeds 1 to 3;
# and proportions on altered copies of them, as means.
source("inst/benchmarks/common.R")
source("inst/benchmarks/variants.R")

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

altered <- vapply(panelNames, function(name) {
    set <- realData(name)
    rowMeans(overSeeds(seq_len(3L), function() {
        vapply(alteredCopies(set), panelError, numeric(1))
    }))
}, numeric(7))
report(data.frame(set = panelNames, t(altered)), "variants")
