# Blood of 17 volunteers who were given influenza (Huang et al. 2011).
data(fluExample, package = "qusage")
flu <- SummarizedExperiment::SummarizedExperiment(
    eset.full,
    colData = data.frame(flu.meta, row.names = "SampleID")
)
levels(flu$Condition) <- c("no symptoms", "ill")
