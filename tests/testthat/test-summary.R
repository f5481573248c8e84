test_that("a designed mixture prints its shares, and the summary rates them", {
    fit <- quickFit(simulated()$X, 3:4)
    shares <- 100 * mixingProportions(fit)[, 1]
    expect_match(printed(fit), sprintf(
        "3 sources in 2000 features x 12 .* source1 %.0f%% .%.0f to %.0f",
        mean(shares), min(shares), max(shares)
    ))
    sources <- summary(fit)$sources
    expect_equal(sources$meanShare[[1]], mean(shares) / 100)
    expect_true(all(sources$purity > 0.9 & sources$nMarkers >= 60))
    surplus <- summary(fit, 4)$sources
    expect_gt(max(surplus$instability), max(sources$instability))
})

test_that("a cohort prints names and kinds, and no shares", {
    people <- cohort()
    fit <- quickFit(withSymbols(people$X, people$markers[1:2], c("T", "Sex")))
    text <- printed(fit)
    expect_match(text, "T cell type .* Sex technical .*camTissue.*Next:")
    expect_no_match(paste(text, printed(summary(fit))), "%|meanShare")
    expect_lte(max(nchar(capture_output_lines(print(fit)))), 80)
})

test_that("signed data print why they have no shares", {
    truth <- simulated(mixing = cbind(c(1, -1, 2, 0), c(0, 2, -1, 1)))
    fit <- suppressMessages(camGuided(truth$X, mixing = truth$A))
    expect_match(printed(fit), "no shares, as negative entries.*mixingMatrix")
    expect_no_match(printed(summary(fit)), "meanShare")
})

test_that("a tissue shows shares of cells, and each type's members first", {
    withr::local_seed(1)
    types <- c("T", "B", "NK", "Monocyte")
    sets <- lapply(c(types, "Housekeeping"), catalogued)
    amounts <- rbind(logNormal(4, 12, 0.4), 1)[rep(1:5, lengths(sets)), ]
    x <- rbind(`rownames<-`(amounts, unlist(sets)), logNormal(300, 12, 0.2))
    rownames(x)[!nzchar(rownames(x))] <- paste0("g", 1:300)
    x <- 100 * x * rlnorm(length(x), sdlog = 0.05)
    fit <- suppressMessages(camTissue(x, "blood"))
    expect_match(printed(fit), "Tissue: blood.* Monocyte .*Shares are of cells")
    expect_equal(plot(fit)$labels$y, "Share of cells")
    members <- markerFeatures(fit, minScore = 1)[types]
    expect_true(all(unlist(Map(`%in%`, members, sets[1:4]))))
    expect_gte(min(lengths(members)), 10)

    .model(fit)$notes <- c(content = "Factor of 3.", unmeasured = "No Mast.")
    calibrated <- suppressMessages(
        calibrateSources(fit, colMeans(mixingProportions(fit))[types])
    )
    expect_match(printed(fit), "Factor of 3. No Mast")
    expect_match(printed(calibrated), "typical composition.*No Mast")
    expect_no_match(printed(calibrated), "Factor of 3")
})
