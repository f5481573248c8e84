# Shared by the benchmarks, which tools/benchmarks runs from the package's root.
# Each rewrites its table in inst/benchmarks/results, which the vignette shows.

library(conemix)
options(mc.cores = as.integer(Sys.getenv("MC_CORES", "2")))

realData <- function(name) {
    path <- file.path(Sys.getenv("CONEMIX_DATA"), paste0(name, ".rds"))
    if (!file.exists(path)) stop("CONEMIX_DATA must hold ", name, ".rds.")
    readRDS(path)
}

designedNames <- c(
    "gse19830_rat", "gse19380_kuhn", "gse11058_abbas_584",
    "gse29832_blood_breast", "gse64098_mrna", "gse118767_rnamix",
    "deconrnaseq_5tissue"
)

# Calls fun() under each seed, and returns one column per seed. Notices are no
# news here: a fit is scored against the truth.
overSeeds <- function(seeds, fun) {
    results <- parallel::mclapply(seeds, function(seed) {
        withr::with_seed(seed, .rng_kind = "Mersenne-Twister", suppressMessages(
            suppressWarnings(fun(), classes = "conemix_warning"),
            classes = "conemix_message"
        ))
    })
    failed <- Filter(function(result) inherits(result, "try-error"), results)
    if (length(failed) > 0L) stop(failed[[1L]])
    do.call(cbind, results)
}

# Rows of a table: the named `values` of one set.
figures <- function(group, set, values) {
    data.frame(group, set, measure = names(values), value = unname(values))
}

# The same for each of `sets`, with the means of score(set) over the seeds.
meanFigures <- function(group, sets, score, seeds = seq_len(4L)) {
    do.call(rbind, Map(function(set, name) {
        figures(group, name, rowMeans(overSeeds(seeds, function() score(set))))
    }, sets, names(sets)))
}

report <- function(table, name) {
    numbers <- vapply(table, is.double, logical(1))
    table[numbers] <- lapply(table[numbers], signif, 4L)
    print(table, row.names = FALSE)
    path <- file.path("inst", "benchmarks", "results", paste0(name, ".csv"))
    utils::write.csv(table, path, row.names = FALSE)
}

# Between columns. What is constant, or has gaps, correlates with nothing.
correlations <- function(a, b) {
    r <- suppressWarnings(stats::cor(a, b))
    ifelse(is.na(r), 0, r)
}

# Gives each row a column of its own, for the most `merit` in all, and returns
# each row's `score` there. A row that is left without a column scores 0.
pairedScores <- function(merit, score = merit) {
    spare <- matrix(0, nrow(merit), max(0L, nrow(merit) - ncol(merit)))
    padded <- cbind(merit - min(merit), spare)
    columns <- as.integer(clue::solve_LSAP(padded, maximum = TRUE))
    cbind(score, spare)[cbind(seq_along(columns), columns)]
}

agreement <- function(estimate, truth) {
    c(
        rmse = sqrt(mean((estimate - truth)^2)),
        r = mean(diag(correlations(cbind(estimate), cbind(truth))))
    )
}
