# Documented in ?`conemix-input`. The magnitude leaves room to sum the values.
.limits <- list(
    features = 100000000L, samples = 100000L, sectors = 1000L, sources = 50L,
    repeats = 10000L, threads = 1024L, magnitude = 1e290
)

.checkLimit <- function(count, what) {
    if (count > .limits[[what]]) {
        .abort(
            "limit", "{count} {what} is past the limit of {(.limits[[what]])}.",
            "Use fewer, or check that the data are the right way round."
        )
    }
}

.checkMemory <- function(nDoubles, task) {
    limit <- getOption("conemix.memoryLimit") %||% .installedMemory()
    if (8 * nDoubles > limit) {
        .abort(
            "limit", "{task} needs about {signif(8 * nDoubles / 1e9, 2)} GB of
            memory, but there is only {signif(limit / 1e9, 2)} GB.",
            "Use fewer features or fewer candidates for k."
        )
    }
}

.installedMemory <- function(file = "/proc/meminfo") {
    if (!file.exists(file)) {
        return(Inf)
    }
    totals <- grep("^(Mem|Swap)Total:", readLines(file), value = TRUE)
    1024 * sum(as.numeric(gsub("[^0-9]", "", totals)))
}

# Returns `result`, unless a ratio of two scales has left the range of a double.
.checkInRange <- function(result) {
    if (!is.finite(max(result))) {
        .abort(
            "limit", "The result overflows, as the inputs differ too much in
            scale.", "Bring them to comparable units."
        )
    }
    result
}
