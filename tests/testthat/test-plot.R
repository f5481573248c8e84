truth <- simulated()
se <- SummarizedExperiment::SummarizedExperiment(truth$X)
se$day <- rep(1:4, 3)
fit <- seeded(cam(se, 2:4, control = quickly()))

# What each layer draws, once the whole plot has been rendered.
drawn <- function(plot) {
    withr::local_pdf(NULL)
    testthat::expect_silent(print(plot))
    ggplot2::ggplot_build(plot)$data
}

test_that("bars show the proportions, by group", {
    bars <- drawn(plotProportions(fit, "day"))[[1]]
    expect_equal(sort(bars$ymax - bars$ymin), sort(mixingProportions(fit)))
    expect_equal(nlevels(bars$PANEL), 4)
    expect_error(plotProportions(fit, "week"), "The columns are day")
})

test_that("what is given per sample is matched by name in every plot", {
    day <- stats::setNames(se$day, colnames(se))
    for (draw in c(plotProportions, plotMarkers, plotSources)) {
        byColumn <- draw(fit, group = "day")$data
        expect_equal(draw(fit, group = rev(day))$data, byColumn)
    }
    expect_equal(plotActivity(fit, rev(day))$data$time, rep(se$day, 3))
    marks <- function(truth) plotSimplex(fit, truth = truth)$layers[[4]]$data
    expect_equal(marks(truth$A[12:1, ]), marks(truth$A))
})

test_that("curves join the means at each time, in the bars' colours", {
    lines <- drawn(plotActivity(fit, "day"))[[3]]
    expect_equal(lines$y, as.vector(rowsum(mixingProportions(fit), se$day) / 3))
    expect_setequal(lines$colour, drawn(plot(fit))[[1]]$fill)
})

test_that("the NMI curve has its errors and marks the choice", {
    layers <- drawn(plotNmi(fit))
    expect_equal(unique(layers[[1]]$xintercept), 3)
    expect_equal(layers[[3]]$ymax, nmiTable(fit)$nmi + nmiTable(fit)$se)
    expect_error(plotNmi(cam(se, 3)), "k was given")
})

test_that("the simplex puts the truth at the corners, for any k", {
    layers <- drawn(plotSimplex(fit, truth = truth$A, maxPoints = 500))
    expect_lte(nrow(layers[[1]]), 500)
    marked <- layers[[4]][layers[[4]]$shape == 5, ]
    expect_equal(sqrt(marked$x^2 + marked$y^2), rep(1, 3), tolerance = 0.1)
    for (k in c(2, 4)) expect_equal(nrow(drawn(plotSimplex(fit, k))[[3]]), k)
    wide <- seeded(cam(simulateMixtures("profiles", nSamples = 3)$X, 4))
    expect_equal(nrow(drawn(plotSimplex(wide))[[2]]), 4)
})

test_that("the heat map holds the top markers", {
    plot <- plotMarkers(fit, n = 4, group = "day")
    expect_equal(nrow(drawn(plot)[[1]]), 3 * 4 * 12)
    expect_equal(
        rev(levels(plot$data$feature)),
        unname(unlist(markerFeatures(fit, n = 4)))
    )
    panels <- split(as.character(plot$data$feature), plot$data$source)
    expect_equal(lapply(panels, unique), markerFeatures(fit, n = 4))
})

test_that("plot() picks maps for images and curves for signed data", {
    volume <- seeded(cam(array(truth$X, c(20, 25, 4, 12)), 3))
    expect_equal(nrow(drawn(plot(volume, slice = 2))[[1]]), 20 * 25 * 3)
    expect_error(plot(volume, slice = 5), "from 1 to 4")
    signed <- seeded(cam(simulateMixtures()$X, 3))
    expect_equal(plot(signed)$data$activity, as.vector(mixingMatrix(signed)))
})

test_that("plot() of a blind cohort draws each source's relative abundance", {
    blind <- quickFit(cohort()$X, 5)
    plot <- plot(blind)
    expect_equal(nrow(drawn(plot)[[1]]), 5 * 24)
    logs <- log2(relativeAbundance(blind))
    expect_equal(plot$data$level, pmin(pmax(c(logs), -2), 2))
})

test_that("over 40 samples are sorted by composition, and lose their names", {
    many <- simulated(nSamples = 45, nFeatures = 300)
    plot <- plotProportions(camGuided(many$X, mixing = many$A))
    expect_equal(nrow(drawn(plot)[[1]]), 3 * 45)
    sorted <- many$A[levels(plot$data$sample), ]
    leader <- max.col(sorted)
    expect_false(is.unsorted(leader))
    expect_false(is.unsorted(-sorted[leader == 1, 1]))
    expect_s3_class(plot$theme$axis.text.x, "element_blank")
})
