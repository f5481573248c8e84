# Shared by the benchmarks. Each is run from the package's root, with conemix
# installed, and takes the folder of the real data sets as its argument:
#   Rscript inst/benchmarks/panel.R path/to/data
# It rewrites its table in inst/benchmarks/results, which the vignette shows.

library(conemix)

realData <- function(name) {
    folder <- commandArgs(trailingOnly = TRUE)[1L]
    path <- file.path(folder, paste0(name, ".rds"))
    if (!file.exists(path)) stop("Give the folder that holds ", name, ".rds.")
    readRDS(path)
}

panelNames <- c(
    "gse19830_rat", "gse19380_kuhn", "gse11058_abbas_584",
    "gse29832_blood_breast", "gse64098_mrna", "gse118767_rnamix",
    "deconrnaseq_5tissue"
)

report <- function(table, name) {
    numbers <- vapply(table, is.double, logical(1))
    table[numbers] <- lapply(table[numbers], signif, 4L)
    print(table, row.names = FALSE)
    path <- file.path("inst", "benchmarks", "results", paste0(name, ".csv"))
    utils::write.csv(table, path, row.names = FALSE)
}

# Under the pairing of columns that makes it least.
shareError <- function(shares, truth) {
    cost <- apply(shares, 2L, function(own) colSums((truth - own)^2))
    sqrt(mean((shares[, conemix:::.cppAssignment(cost)] - truth)^2))
}

# Calls fun() under each seed, on two cores, and returns one column per seed.
# Doubts and notices are no news here: a fit is scored against the truth.
overSeeds <- function(seeds, fun) {
    results <- parallel::mclapply(seeds, function(seed) {
        withr::with_seed(seed, .rng_kind = "Mersenne-Twister", suppressMessages(
            suppressWarnings(fun(), classes = "conemix_warning"),
            classes = "conemix_message"
        ))
    }, mc.cores = 2L)
    failed <- Filter(function(result) inherits(result, "try-error"), results)
    if (length(failed) > 0L) stop(failed[[1L]])
    do.call(cbind, results)
}

# The paper's section IV.B: four real, correlated profiles under white noise.
profileMixtures <- function(profiles, nSamples, snr) {
    sources <- profiles[sample(nrow(profiles), 7069L), ]
    simulateMixtures("profiles",
        nSamples = nSamples, snr = snr, sources = sources
    )
}
