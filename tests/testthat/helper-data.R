simulated <- function(..., seed = 1) {
    withr::with_seed(seed, simulateMixtures("expression", ...))
}

seeded <- function(code, seed = 1) {
    withr::with_seed(seed, code)
}

quickly <- function(...) camControl(nTrials = 6, ...)

# The estimate's columns in the order of the truth's.
aligned <- function(estimate, truth) {
    estimate[, matchSources(truth, estimate)$index, drop = FALSE]
}

rmse <- function(a, b) sqrt(mean((a - b)^2))

shareError <- function(fit, truth) {
    rmse(aligned(mixingProportions(fit), truth), truth)
}

# The proportions of a seeded three-source fit, without the notices.
sharesOf <- function(x, ...) {
    unname(mixingProportions(suppressMessages(seeded(cam(x, k = 3, ...)))))
}

realData <- function(name) {
    path <- file.path(Sys.getenv("CONEMIX_DATA"), paste0(name, ".rds"))
    testthat::skip_if_not(file.exists(path), "CONEMIX_DATA is not set")
    readRDS(path)
}

asCsv <- function(lines, read = utils::read.csv, ...) {
    path <- withr::local_tempfile(lines = lines, fileext = ".csv")
    read(path, ...)
}
