people <- cohort()
x <- withSymbols(people$X, people$markers["A"], "B")
fit <- quickFit(withBundle(x, c(20, rep(0.2, 23))))
table <- sourceTable(fit, n = 2)

test_that("each row has its source's abundances, markers and evidence", {
    plot <- plotSources(fit, n = 2)
    cells <- plot$data
    at <- cbind(as.character(cells$sample), as.character(cells$source))
    expect_equal(nrow(cells), 24 * nSources(fit))
    expect_equal(2^cells$level, pmin(pmax(relativeAbundance(fit)[at], 0.25), 4))

    own <- table[match(at[, 2], table$source), ]
    axis <- plot$scales$get_scales("y")
    name <- ifelse(is.na(own$name), "", " (B)")
    expect_equal(
        axis$labels[cells$row], paste0(own$source, name, ": ", own$markers)
    )
    expect_equal(cells$kind == "Cell types", !is.na(own$name))
    suspect <- !is.na(own$suspect)
    expect_equal(cells$kind == "Suspects", suspect)
    evidence <- gsub("\n", " ", axis$secondary.axis$labels[cells$row])
    expect_equal(evidence[suspect], own$suspect[suspect])
    expect_match(evidence[!suspect], "^r .*, recurs .*%$")
})

test_that("groups of samples get their own panels, and the plot draws", {
    withr::local_pdf(NULL)
    plot <- plotSources(fit, group = rep(c("ill", "well"), 12))
    expect_equal(nrow(ggplot2::ggplot_build(plot)$layout$layout), 6)
    expect_equal(
        plot$data$group == "ill",
        plot$data$sample %in% paste0("person", seq(1, 23, by = 2))
    )
    expect_silent(print(plot))
})

test_that("no other plot passes a cohort's shares off as those of cells", {
    expect_silent(bars <- plotProportions(fit))
    expect_match(bars$labels$caption, "not shares of cells")
    curves <- plotActivity(fit)$data$activity
    expect_equal(curves, as.vector(relativeAbundance(fit)))
})
