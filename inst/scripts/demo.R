# "Getting started" in brief. tools/demo runs it, with a folder for the plots.
library(conemix)
options(digits = 2, width = 100)
folder <- commandArgs(trailingOnly = TRUE)[[1L]]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
for (script in c("leukaemia.R", "leukaemia-markers.R")) {
    path <- system.file("scripts", script, package = "conemix")
    suppressMessages(source(path))
}

set.seed(1)
fit <- cam(leukaemia, logBase = 2, nThreads = 2)
sourceNames(fit) <- identifySources(fit, c(cellTypes, programmes))$name
cat("\nSources found blind, and named afterwards by well-known genes:\n")
print(sourceTable(fit, n = 5)[c("source", "markers", "recurrence", "suspect")])

changes <- testAbundance(fit, ~lineage)
cat("\nWhat differs most in T-lineage against B-lineage patients:\n")
print(head(changes[order(changes$pValue), ], 4))

files <- file.path(folder, c("sources.png", "differences.png"))
sources <- plotSources(fit, group = "lineage", n = 3)
ggplot2::ggsave(files[[1L]], sources, width = 10, height = 5.5, dpi = 90)
ggplot2::ggsave(
    files[[2L]], plotDifferences(changes),
    width = 6, height = 4, dpi = 90
)
cat("\nThe plots are in:", paste0("  ", files), sep = "\n")
cat("\nNext: calibrateSources() for shares of cells, and testSources() for the",
    "genes\nthat change within a source. See vignettes/conemix.Rmd.\n")
