changed <- study(change = twoChanges, nFeatures = 150)
fit <- knownFit(changed)

test_that("the volcanoes mark and name the finds", {
    tests <- testSources(fit, ~group, changed$data)
    layers <- ggplot2::ggplot_build(plotDifferences(tests, nLabels = 1))$data
    expect_identical(nrow(layers[[2]]), length(findsOf(tests)))
    expect_true(tests$feature[[which.min(tests$pValue)]] %in% layers[[3]]$label)
    none <- ggplot2::ggplot_build(plotDifferences(tests[1:90, ], 0))$data
    expect_identical(nrow(none[[2]]), 0L)
})

test_that("abundances are drawn with their intervals", {
    tests <- testAbundance(fit, ~group, changed$data)
    drawn <- ggplot2::layer_data(plotDifferences(tests), 2)
    expect_equal(drawn$xmin, tests$lower)
    expect_error(plotDifferences(fit), class = "conemix_argument_error")
})
