# The size of default fits next to their data, and the time of a fit from an
# HDF5 file for each chunk layout, next to that for chunks of whole rows.
source(file.path("inst", "benchmarks", "common.R"))

quietly <- function(code) suppressWarnings(suppressMessages(code))

sizes <- lapply(c("gse19830_rat", "gse127813_blood", "plier_blood"), \(name) {
    x <- realData(name)$X
    fit <- withr::with_seed(1, quietly(cam(x)))
    data.frame(
        data = name,
        inMemory = as.numeric(object.size(fit) / object.size(x)),
        serialized = length(serialize(fit, NULL)) / length(serialize(x, NULL))
    )
})
report(do.call(rbind, sizes), "storage-size")

x <- withr::with_seed(1, simulateMixtures("expression", 200000L, 100L))$X
chunks <- list(
    rows = c(2000L, 100L), columns = c(200000L, 1L), tiles = c(40000L, 20L)
)
seconds <- vapply(chunks, function(chunk) {
    stored <- HDF5Array::writeHDF5Array(x, chunkdim = chunk, level = 1L)
    time <- system.time(withr::with_seed(1, quietly(cam(stored, k = 3))))
    time[["user.self"]] + time[["sys.self"]]
}, numeric(1))
report(
    data.frame(chunks = names(chunks), time = seconds / seconds[["rows"]]),
    "storage-chunks"
)
