truth <- simulated()
fit <- seeded(cam(truth$X, 3))
tissues <- c("liver", "brain", "lung")
expected <- tissues[matchSources(mixingMatrix(fit), truth$A)$index]
sets <- split(rownames(truth$X)[1:180], rep(tissues, each = 60))

test_that("gene sets are tested by Fisher's test on the measured universe", {
    padded <- lapply(sets, c, paste0("unmeasured", 1:500))
    matches <- identifySources(fit, padded, n = 20)
    expect_equal(matches$name, expected)
    top <- markerFeatures(fit, n = 20)
    p <- outer(1:3, 1:3, Vectorize(function(i, j) {
        ids <- rownames(truth$X)
        test <- fisher.test(ids %in% top[[i]], ids %in% sets[[j]],
            alternative = "greater"
        )
        test$p.value
    }))
    fdr <- apply(matrix(p.adjust(p, "BH"), 3), 1, min)
    expect_equal(log(matches$fdr), log(fdr))
    skip_if_not_installed("GSEABase")
    collection <- GSEABase::GeneSetCollection(unname(Map(function(ids, name) {
        GSEABase::GeneSet(ids, setName = name)
    }, sets, names(sets))))
    expect_equal(identifySources(fit, collection, n = 20), matches)
})

test_that("poor and tied matches stay unnamed", {
    matches <- identifySources(fit, c(sets["liver"], twin = list(sets$liver)))
    expect_equal(matches$name, rep(NA_character_, 3))
    expect_equal(matches$tied, expected == "liver")
    expect_equal(matches$runnerUp[expected == "liver"], "twin")
    expect_error(identifySources(fit, list(a = "TP53")), "shares no feature")
})

test_that("profiles name the sources, and noise names none", {
    profiles <- `colnames<-`(truth$S, tissues)
    expect_message(matches <- identifySources(fit, profiles[1500:1, ]), "75%")
    expect_equal(matches$name, expected)
    profiles[] <- seeded(profiles[sample(2000), ])
    expect_true(all(is.na(identifySources(fit, profiles)$name)))
})

test_that("with no reference, the catalogue names the sources", {
    types <- c(liver = "Hepatocyte", brain = "Astrocyte", lung = "Ribosomal")
    x <- withSymbols(truth$X, sets, types[names(sets)])
    for (method in c("refined", "classic")) {
        named <- seeded(cam(x, 3, method))
        order <- matchSources(mixingMatrix(named), truth$A)$index
        matches <- identifySources(named)
        expect_equal(matches$name, unname(types[order]))
        expect_equal(matches$kind == "technical", order == 3)
        # A designed mixture may well hold a source that looks technical.
        expect_gt(min(colMeans(mixingProportions(named))), 0.1)
    }
    expect_error(identifySources(fit), "symbols, Ensembl")
})

test_that("names carry into every accessor", {
    sourceNames(fit) <- c("a", NA, "c")
    names <- c("a", "source2", "c")
    expect_equal(colnames(mixingProportions(fit)), names)
    expect_equal(colnames(sourceMatrix(fit)), names)
    expect_named(markerFeatures(fit), names)
    expect_setequal(na.omit(coneEdges(fit)$source), names)
    expect_equal(rownames(summary(fit)$sources), names)
    expect_equal(levels(plot(fit)$data$source), names)
    expect_error(sourceNames(fit) <- c("a", "a", "b"), "distinct")
    expect_error(sourceNames(fit) <- "a", "must be 3 names")
})
