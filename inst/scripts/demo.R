# "Getting started" in brief. tools/demo runs it, with a folder for the plots.
library(conemix)
options(digits = 2, width = 100)
folder <- commandArgs(trailingOnly = TRUE)[[1L]]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
source(system.file("scripts", "influenza.R", package = "conemix"))

fit <- camTissue(flu[, flu$Hours == 69], logBase = 2)
fit
cat("\nThose who fell ill against those who did not:\n")
testAbundance(fit, ~Condition)

files <- file.path(folder, c("cells.png", "blind.png"))
cells <- plot(fit, group = "Condition")
ggplot2::ggsave(files[[1L]], cells, width = 8, height = 3.6, dpi = 90)
blind <- plotSources(cam(flu, logBase = 2), group = "Condition", n = 3)
ggplot2::ggsave(files[[2L]], blind, width = 10, height = 5.5, dpi = 90)
cat("\nThe cells, and what a blind search finds, are drawn in:",
    paste0("  ", files), "\nNext: vignettes/conemix.Rmd.",
    sep = "\n"
)
