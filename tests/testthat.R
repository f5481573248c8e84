library(testthat)
library(conemix)

filter <- Sys.getenv("CONEMIX_FILTER")
results <- test_check("conemix", filter = if (nzchar(filter)) filter)

# The reporter counts the skipped tests, but does not name them.
for (test in results) {
    for (skip in Filter(function(x) is(x, "expectation_skip"), test$results)) {
        reason <- sub("^Reason: ", "", conditionMessage(skip))
        writeLines(sprintf("Skipped: %s (%s)", test$test, reason))
    }
}
