# Subtypes, and the user's own markers.
fine <- simulatedTissue(nSamples = 40, c(
    `Naive CD4 T` = 17, `Memory CD4 T` = 18, `Naive CD8 T` = 9,
    `Memory CD8 T` = 12, Treg = 2, `Naive B` = 7, `Memory B` = 3, NK = 11,
    `Classical monocyte` = 18, `Non-classical monocyte` = 2
))
fits <- lapply(1:3, function(detail) camTissue(fine$X, detail = detail))
shares <- lapply(fits, mixingProportions)
added <- function(x, pattern) {
    rowSums(x[, grepl(pattern, colnames(x)), drop = FALSE])
}

test_that("subtypes replace their type, add up to it and follow the truth", {
    expect_equal(setdiff(colnames(shares[[1]]), colnames(shares[[2]])), "T")
    for (x in shares[2:3]) {
        expect_equal(added(x, " T$|Treg"), shares[[1]][, "T"])
    }
    expect_equal(added(shares[[3]], "CD8"), shares[[2]][, "CD8 T"])
    expect_equal(added(shares[[3]], "DC$"), shares[[1]][, "Dendritic"])
    expect_equal(added(shares[[3]], "Basophil|Other"), shares[[1]][, "Other"])
    expect_gt(cor(shares[[2]][, "CD8 T"], added(fine$A, "CD8")), 0.9)
    expect_gt(min(diag(cor(shares[[3]][, colnames(fine$A)], fine$A))), 0.75)
    expect_lt(cellError(shares[[3]], fine$A), 0.035)
    expect_error(camTissue(fine$X, detail = 4), "detail")
})

test_that("a subtype that was not checked says so, and has wide intervals", {
    expect_match(printed(fits[[2]]), "Not checked against cell counts: Treg")
    bounds <- seeded(proportionIntervals(fits[[2]]))
    fold <- with(bounds, tapply(upper / lower, source, median))
    expect_gt(fold[["Treg"]], 5 * fold[["CD4 T"]])
})

test_that("a subtype without markers keeps its usual part, with a notice", {
    x <- fine$X[!rownames(fine$X) %in% c("CD8A", "CD8B"), ]
    expect_message(fit <- camTissue(x, detail = 2), "look for CD8 T")
    found <- mixingProportions(fit)
    expect_equal(
        unname(found[, "CD8 T"] / added(found, " T$|Treg")), rep(0.36, 40)
    )
})

test_that("everything that reads a result works at the finest detail", {
    fit <- fits[[3]]
    expect_equal(suppressMessages(predict(fit, fine$X)), shares[[3]])
    samples <- data.frame(dose = fine$A[, "Naive B"], group = gl(2, 20))
    found <- testAbundance(fit, ~dose, samples)
    expect_equal(as.character(found$source[which.min(found$pValue)]), "Naive B")
    tests <- suppressWarnings(testSources(fit, ~group, samples))
    expect_equal(nrow(tests), nrow(fine$X) * nSources(fit))
    expect_true(all(is.na(tests$pValue[tests$source == "Other"])))
    expect_false(all(is.na(tests$pValue[tests$source == "NK"])))
    typical <- colMeans(fine$A)
    calibrated <- suppressMessages(calibrateSources(fit, typical))
    expect_equal(
        colMeans(mixingProportions(calibrated))[names(typical)], typical
    )
    expect_false(anyNA(proportionIntervals(calibrated, nBoot = 5)$upper))
    expect_equal(dim(sampleProfiles(fit, 1:3)), c(3, 40))
    withr::local_pdf(NULL)
    for (draw in c(plot, plotSources, plotMarkers, plotSimplex, plotActivity)) {
        expect_silent(print(draw(fit)))
    }
})

test_that("a small study tests its main types, and leaves out the rarest", {
    fit <- camTissue(fine$X[, 1:10], detail = 3)
    expect_error(testSources(fit, ~ gl(2, 5)), "too few samples")
    samples <- data.frame(group = gl(2, 8))
    fit <- camTissue(fine$X[, 1:16], detail = 2)
    expect_message(
        tests <- suppressWarnings(testSources(fit, ~group, samples)), "rarest"
    )
    expect_equal(levels(tests$source), sourceNames(fit))
    expect_false(all(is.na(tests$pValue[tests$source == "CD8 T"])))
})

test_that("mouse genes get the same types, without the human composition", {
    mouse <- fine$X
    rownames(mouse) <- sub("(?<=.)(.+)", "\\L\\1", rownames(mouse), perl = TRUE)
    fit <- camTissue(mouse, detail = 2)
    expect_equal(sourceNames(fit), sourceNames(fits[[2]]))
    expect_gt(cor(mixingProportions(fit)[, "CD8 T"], added(fine$A, "CD8")), 0.9)
    expect_match(printed(fit), "No cell counts")
})

test_that("an edited list keeps the scale of the catalogue's", {
    expect_equal(cellsIn(fine$X, markers = cellMarkers("blood")), shares[[1]])
    x <- fine$X
    x[paste0("FILLER", 1:5), ] <- 50 * x[.markersOf("NK")[1:5], ]
    fit <- camTissue(x, markers = list(NK = paste0("FILLER", 1:5)))
    expect_equal(markerFeatures(fit, n = 5)$NK, paste0("FILLER", 1:5))
    expect_lt(max(abs(mixingProportions(fit) - shares[[1]])), 0.02)
})

test_that("a new type or subtype is added to the catalogue's", {
    x <- fine$X
    amount <- seeded(rlnorm(40, sdlog = 0.5))
    own <- paste0("FILLER", 1:4)
    x[own, ] <- outer(
        rep(0.1, 4), amount * colMeans(x[.markersOf("Housekeeping"), ])
    )
    found <- cellsIn(x, markers = list(Blast = own))
    expect_equal(setdiff(colnames(found), colnames(shares[[1]])), "Blast")
    expect_gt(cor(found[, "Blast"], amount), 0.95)
    table <- data.frame(
        source = "MAIT", feature = own, parent = "T", lineage = "immune"
    )
    found <- cellsIn(x, detail = 2, markers = table)
    expect_equal(added(found, " T$|Treg|MAIT"), cellsIn(x)[, "T"])
    expect_gt(cor(found[, "MAIT"], amount), 0.8)
    table$parent <- "Neuron"
    expect_error(camTissue(x, markers = table), "parent of MAIT")
    expect_error(camTissue(x, markers = list(a = "none")), "shares no feature")
})
