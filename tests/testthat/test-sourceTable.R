people <- cohort()

test_that("the table agrees with the accessors", {
    fit <- quickFit(people$X)
    table <- sourceTable(fit, n = 3)
    expect_named(table, c(
        "source", "meanShare", "size", "coherence", "recurrence", "markers",
        "resembles", "suspect"
    ))
    expect_equal(table$source, sourceNames(fit))
    expect_equal(table$meanShare, unname(colMeans(mixingProportions(fit))))
    expect_equal(
        strsplit(table$markers, ", "), unname(markerFeatures(fit, n = 3))
    )
    types <- table[apply(people$A, 2, follower, fit = fit), ]
    expect_true(all(types$size >= 20 & types$size <= 50))
    expect_gt(min(types$coherence, types$recurrence), 0.9)
    expect_equal(nrow(sourceTable(fit, 3)), 3)
    expect_error(sourceTable(fit, n = 0), class = "conemix_argument_error")
})

test_that("well-known names explain a source afterwards", {
    pattern <- seeded(rlnorm(24, sdlog = 0.6), 9)
    fit <- quickFit(withBundle(people$X, pattern, paste0("Rpl", 3:32)))
    resembles <- sourceTable(fit, n = 1)$resembles
    expect_equal(which(!is.na(resembles)), follower(fit, pattern))
    expect_equal(resembles[[follower(fit, pattern)]], "ribosomal")
    expect_equal(.geneFamily(c("HBB", "HBA1", "ALAS2")), "globin")
    expect_equal(.geneFamily(c("XIST", "DDX3Y", "CD3E")), "sex")
    expect_equal(.geneFamily(c("mt-Co1", "CD3E")), "mitochondrial")
    expect_true(is.na(.geneFamily(c("HBB", "HBEGF", "RPS6KA1", "MTOR"))))
})

test_that("classic and guided fits have a table too", {
    truth <- simulated()
    fits <- list(
        quickFit(truth$X, 3, "classic"), camGuided(truth$X, sources = truth$S)
    )
    for (table in lapply(fits, sourceTable)) {
        expect_equal(sum(table$meanShare), 1)
        expect_equal(is.na(table$suspect), rep(TRUE, 3))
    }
})
