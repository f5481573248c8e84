test_that("the classic method separates the rat tissues", {
    rat <- realData("gse19830_rat")
    fit <- seeded(cam(rat$X, 2:6, "classic", nThreads = 2))
    expect_equal(nSources(fit), 3)
    shares <- aligned(mixingProportions(fit), rat$A)
    expect_gte(mean(diag(cor(shares, rat$A))), 0.98)
})

test_that("the panel meets its targets, blind and with known sources", {
    panel <- lapply(c(
        "gse19830_rat", "gse19380_kuhn", "gse11058_abbas_584",
        "gse29832_blood_breast", "gse64098_mrna", "gse118767_rnamix",
        "deconrnaseq_5tissue"
    ), realData)
    scores <- sapply(panel, function(set) {
        k <- ncol(set$A)
        # Two of the mixed cell lines do differ in sex.
        expect_silent(fit <- suppressMessages(
            seeded(cam(set$X, nThreads = 2)), "conemix_sex_message"
        ))
        expect_warning(.readMixtures(log2(set$X + 1)), "log-transformed")
        shares <- mixingProportions(fit, k)
        known <- mixingProportions(camGuided(set$X, sources = set$S))
        c(
            blind = min(apply(permutations(k), 1, function(order) {
                rmse(shares[, order], set$A)
            })),
            known = rmse(known, set$A), rightK = nSources(fit) == k
        )
    })
    expect_lte(mean(scores["blind", ]), 0.075)
    expect_lte(mean(scores["known", ]), 0.06)
    expect_gte(sum(scores["rightK", ]), 6)
})

test_that("rat markers, names and predictions hold up", {
    rat <- realData("gse19830_rat")
    fit <- seeded(cam(rat$X, 3))
    tissues <- colnames(rat$S)[matchSources(mixingMatrix(fit), rat$A)$index]
    sourceNames(fit) <- identifySources(fit, rat$S)$name
    expect_equal(sourceNames(fit), tissues)
    for (tissue in tissues) {
        pure <- rat$S[markerFeatures(fit)[[tissue]], ]
        others <- apply(pure[, colnames(pure) != tissue], 1, max)
        expect_gte(mean(pure[, tissue] >= 2 * others), 0.9)
    }
    third <- seq(3, 21, by = 3)
    fit <- seeded(cam(rat$X[, -third], 3))
    byDesign <- rowsum(mixingProportions(fit), rep(1:7, each = 2)) / 2
    expect_message(predicted <- predict(fit, rat$X[, third]), "100%")
    expect_lte(rmse(predicted, byDesign), 0.02)
})

test_that("known PBMC profiles agree with flow cytometry", {
    pbmc <- realData("gse107011_pbmc")
    said <- capture_messages(fit <- camGuided(pbmc$X, sources = pbmc$S))
    expect_no_match(toString(said), "merged")
    shares <- mixingProportions(fit)
    expect_gte(cor(as.vector(shares), as.vector(pbmc$A)), 0.93)
})

test_that("a dark source is found in the Samson scene", {
    samson <- realData("samson")
    expect_silent(fit <- seeded(cam(samson$X, 3)))
    expect_lte(matchSources(samson$A, mixingMatrix(fit))$angle * 180 / pi, 2)
})

test_that("no kidney source vanishes", {
    kidney <- realData("kidney_injury_time")$X
    fit <- suppressMessages(seeded(cam(kidney, 3:5, search = "cone")))
    for (k in 3:5) expect_gt(min(colMeans(mixingProportions(fit, k))), 0.01)
})

test_that("wells of unequal depth are separated, as counts and as CPM", {
    set <- realData("gse118767_rnamix")
    cpm <- sharesOf(1e6 * prop.table(set$wells, 2))
    expect_lte(rmse(aligned(cpm, set$wells_A), set$wells_A), 0.1)
    expect_lte(max(abs(aligned(sharesOf(set$wells), cpm) - cpm)), 0.02)
})

test_that("proteomics with gaps and methylation are handled", {
    proteome <- realData("pxd056050_proteome")$with_NA
    fit <- suppressMessages(seeded(cam(proteome, 2)))
    shares <- mixingProportions(fit)[, 1]
    expect_gt(abs(mean(shares[5:8]) - mean(shares[9:12])), 0.8)
    expect_true(all(shares[1:4] > 0.2 & shares[1:4] < 0.8))

    betas <- realData("gse42861_methyl")$X
    bounded <- camControl(upperBound = 1)
    expect_silent(fit <- cam(betas, 4, control = bounded, search = "cone"))
    expect_lte(max(sourceMatrix(fit)), 1)
    expect_lt(sd(residuals(fit)), sd(betas - rowMeans(betas)))
})

test_that("the breast lesion has an early, a washout and a slow curve", {
    dce <- realData("dce_invivo")
    series <- array(dce$X, c(dce$dim, 25))
    expect_silent(fit <- seeded(cam(series, 3, mask = dce$roi, baseline = 1:3)))
    curves <- mixingMatrix(fit)
    curves <- curves[, order(apply(curves, 2, which.max))]
    peaks <- apply(curves, 2, which.max)
    expect_true(peaks[1] <= 7 && peaks[2] %in% 8:13 && peaks[3] >= 23)
    expect_true(all(curves[25, 1:2] < 0.85 * apply(curves[, 1:2], 2, max)))
    expect_equal(dim(sourceImages(fit)), c(192, 192, 3))
})

test_that("the cell counts of real cohorts are tracked, blind", {
    tracking <- vapply(c(
        "sdy420_pbmc", "plier_blood", "gse127813_blood", "gse107011_lineages"
    ), function(name) {
        set <- realData(name)
        fit <- suppressMessages(seeded(cam(set$X)))
        expect_output(show(fit), "Search: bundles")
        found <- relativeAbundance(fit)[, is.na(sourceTable(fit)$suspect)]
        cors <- cor(found, set$A, use = "pairwise.complete.obs")
        # One source cannot stand for two types.
        pairs <- cbind(.cppAssignment(-t(cors)), seq_len(ncol(cors)))
        mean(cors[pairs])
    }, numeric(1))
    expect_gt(min(tracking), 0.35)
    expect_gt(mean(tracking), 0.5)
})

test_that("the markers of whole blood name its cells", {
    fit <- suppressMessages(seeded(cam(realData("plier_blood")$X)))
    markers <- markerFeatures(fit, n = 20)[is.na(sourceTable(fit)$suspect)]
    # Model-labelled.
    known <- list(
        neutrophils = c("FCGR3B", "CXCR1", "CXCR2", "CSF3R", "AQP9", "NAMPT"),
        t = c("CD3D", "CD3E", "CCR7", "LEF1", "TCF7", "IL7R"),
        nk = c("GNLY", "NKG7", "PRF1", "GZMB", "KLRD1"),
        platelets = c("PF4", "PPBP", "ITGA2B", "TUBB1", "SPARC", "CLU"),
        red = c("ALAS2", "SLC4A1", "EPB42", "SELENBP1", "SLC25A39")
    )
    hits <- sapply(known, function(genes) {
        lengths(lapply(markers, intersect, genes))
    })
    expect_gte(min(apply(hits, 2, max)), 2)
    expect_length(unique(apply(hits, 2, which.max)), length(known))
})
