people <- cohort()

test_that("the table agrees with the accessors", {
    fit <- quickFit(people$X)
    table <- sourceTable(fit, n = 3)
    expect_named(table, c(
        "source", "meanShare", "size", "coherence", "recurrence", "markers",
        "resembles", "suspect", "name", "kind", "lineage"
    ))
    expect_equal(table$source, sourceNames(fit))
    expect_equal(
        strsplit(table$markers, ", "), unname(markerFeatures(fit, n = 3))
    )
    types <- table[apply(people$A, 2, follower, fit = fit), ]
    expect_true(all(types$size >= 20 & types$size <= 50))
    expect_gt(min(types$coherence), 0.9)
    expect_gt(min(types$recurrence), .trustedRecurrence)
    expect_equal(nrow(sourceTable(fit, 3)), 3)
    expect_error(sourceTable(fit, n = 0), class = "conemix_argument_error")
})

test_that("names explain a cohort's sources, and take shares from some", {
    pattern <- seeded(rlnorm(24, sdlog = 0.6), 9)
    x <- withBundle(people$X, pattern, paste0("Rpl", 3:32))
    x <- withSymbols(x, people$markers["A"], "T")
    fit <- quickFit(x)
    table <- sourceTable(fit)
    family <- follower(fit, pattern)
    cell <- follower(fit, people$A[, "A"])
    expect_setequal(which(!is.na(table$name)), c(family, cell))
    expect_equal(table$name[c(family, cell)], c("Ribosomal", "T"))
    expect_equal(table$kind[c(family, cell)], c("technical", "cell type"))
    expect_equal(table$lineage[c(family, cell)], c(NA, "immune"))
    expect_equal(table$resembles[c(family, cell)], c("ribosomal", NA))
    expect_true(all(is.na(c(table$meanShare, summary(fit)$sources$meanShare))))
    expect_message(
        shares <- mixingProportions(fit), "camTissue",
        class = "conemix_shares_message"
    )
    expect_equal(max(shares[, family]), 0)
    expect_gt(min(shares[, cell]), 0)

    unnamed <- quickFit(`rownames<-`(x, NULL))
    expect_equal(mixingMatrix(unnamed), mixingMatrix(fit))

    typical <- stats::setNames(c(0.5, 0.5), sourceNames(fit)[c(family, cell)])
    calibrated <- suppressMessages(calibrateSources(fit, typical))
    expect_silent(shares <- mixingProportions(calibrated))
    expect_equal(sourceTable(calibrated)$meanShare, unname(colMeans(shares)))
})

test_that("a source called after a cell type is one, unless it is no name", {
    markers <- stats::setNames(people$markers, c("T cells", "NK", "alpha", "x"))
    table <- sourceTable(camGuided(people$X, markers))
    expect_equal(table$name, c("T", "NK", NA, NA))
    expect_equal(table$lineage, c("immune", "immune", NA, NA))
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
