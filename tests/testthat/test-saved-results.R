# Each fixture holds results of one format, and what its release read from them.
# fixtures/save-format.R makes them.
fixture <- function(name) readRDS(test_path("fixtures", paste0(name, ".rds")))
quietly <- function(code) {
    suppressMessages(suppressWarnings(code, classes = "conemix_warning"))
}

# Later releases may add columns to a table.
expectSameValues <- function(found, saved, label) {
    for (name in names(saved)) {
        value <- found[[name]]
        if (is.data.frame(value)) value <- value[names(saved[[name]])]
        expect_equal(value, saved[[name]], label = paste(label, name))
    }
}

test_that("results of format 1 give the same values", {
    saved <- fixture("format-1-kinds")
    for (kind in names(saved$fits)) {
        found <- quietly(savedValues(saved$fits[[kind]]))
        found$other <- if (!is.null(found$other)) {
            sourceMatrix(saved$fits[[kind]], 2)
        }
        expectSameValues(found, saved$values[[kind]], kind)
    }
    first <- fixture("format-1")
    expect_equal(mixingProportions(first$fit), first$proportions)
    expect_equal(residuals(first$fit), first$residuals)
})

test_that("a result of format 1 knows its file by the totals", {
    skip_if_not_installed("HDF5Array")
    saved <- fixture("format-1")
    x <- saved$fit@data$values
    saved$fit@data$values <- asHdf5(x)
    expect_equal(residuals(saved$fit), saved$residuals)
    saved$fit@data$values <- asHdf5(x + 1)
    expect_error(residuals(saved$fit), "has changed")
})

for (format in 2:4) {
    test_that(paste("results of format", format, "give the same values"), {
        skip_if_not_installed("HDF5Array")
        saved <- fixture(paste0("format-", format))
        for (kind in names(saved$fits)) {
            fit <- saved$fits[[kind]]
            found <- quietly(savedValues(fit, withData = kind != "file"))
            expectSameValues(found, saved$values[[kind]], kind)
        }
        for (fit in saved$fits[names(saved$fits) != "file"]) {
            expect_equal(
                quietly(savedValues(updateObject(fit))),
                quietly(savedValues(fit))
            )
        }
        found <- updateObject(saved$fits$file, x = saved$x)
        expect_identical(found@formatVersion, .formatVersion)
        expect_equal(fitted(found) + residuals(found), saved$x)
    })
}

expectWorkable <- function(fit) {
    shares <- mixingProportions(fit)
    expect_true(validObject(fit))
    expect_output(print(summary(fit)), sourceNames(fit)[[1]])
    expect_equal(nrow(sampleTable(fit)), nrow(shares))
    expect_s3_class(plotSources(fit), "ggplot")
    again <- predict(fit, fitted(fit) + residuals(fit),
        batch = .fitData(fit)$batch$labels
    )
    expect_lt(max(abs(again - shares)), 0.06)
    if (.fitControl(fit)$method != "known mixing") {
        bounds <- seeded(proportionIntervals(fit, nBoot = 2))
        expect_equal(bounds$proportion, c(shares))
    }
    samples <- data.frame(group = gl(2, nrow(shares) / 2))
    test <- if (nrow(shares) > 8) testSources else testAbundance
    expect_false(all(is.na(test(fit, ~group, samples)$pValue)))
}

fits <- c(
    old = fixture("format-1-kinds")$fits, fixture("format-2")$fits,
    third = fixture("format-3")$fits
)
for (kind in c(
    "old.blind", "old.markers", "old.sources", "cone", "bundles", "classic",
    "sources", "mixing", "measured", "batch", "third.bundles", "third.markers",
    "third.tissue", "third.rest"
)) {
    test_that(paste("a saved result can be worked on:", kind), {
        quietly(expectWorkable(fits[[kind]]))
    })
}

test_that("a result opens where no package of its data is loaded", {
    saved <- fixture("format-2")
    found <- inNewSession(saved$fits$sparse, quote(residuals(saved)[1:8, ]))
    expect_equal(found, saved$values$sparse$residuals)
})
