test_that("the classic method is the exported steps in the paper's order", {
    x <- simulated()$X
    scaled <- sweep(x, 2, colSums(x), "/")
    scaled <- scaled[.readMixtures(x)$usable, ]
    kept <- scaled[rank(rowSums(scaled^2)) > nrow(x) / 2, ]
    sectors <- seeded(sectorCluster(kept, 30, 20))
    edges <- detectEdges(sectors$rays, 0.001)
    chosen <- selectEdges(sectors$rays, sectors$size, 3, edges)$index

    fit <- seeded(cam(x, 3, "classic"))
    rays <- unname(sectors$rays[, chosen])
    found <- unname(unit(mixingMatrix(fit) / colSums(x)))
    expect_equal(aligned(found, rays), rays)
    expect_equal(coneEdges(fit)$sector, edges)
    expect_equal(coneEdges(fit)$size, sectors$size[edges])
    expect_equal(edges[!is.na(coneEdges(fit)$source)], chosen)
})

test_that("the paper's synthetic result reproduces", {
    withr::local_seed(1)
    scores <- replicate(5, {
        truth <- simulateMixtures()
        fit <- cam(truth$X, 2:5, "classic", control = quickly())
        c(
            a = mixingAccuracy(truth$A, mixingMatrix(fit, 3)),
            s = sourceAccuracy(truth$S, sourceMatrix(fit, 3)), k = nSources(fit)
        )
    })
    expect_gte(median(scores["a", ]), 0.96)
    expect_gte(median(scores["s", ]), 0.9)
    expect_gte(sum(scores["k", ] == 3), 4)
})

test_that("both methods find four sources in three samples", {
    withr::local_seed(1)
    for (method in c("classic", "refined")) {
        truth <- simulateMixtures("profiles", nSamples = 3, snr = Inf)
        fit <- cam(truth$X, 4, method)
        expect_gte(mixingAccuracy(truth$A, mixingMatrix(fit)), 0.97)
        expect_warning(sourceMatrix(fit), "not unique")
    }
})

test_that("too few edges is an error for one k and NA for a candidate", {
    truth <- simulated(snr = Inf, k = 2)
    expect_error(cam(truth$X, 3, "classic"), "only 2 edges, too few for 3")
    fit <- suppressWarnings(cam(truth$X, 2:3, "classic", control = quickly()))
    expect_equal(nSources(fit), 2)
    expect_true(is.na(nmiTable(fit)$nmi[2]))
    expect_match(nmiTable(fit)$note[2], "too few edges")
    expect_error(mixingMatrix(fit, 3), "no model with k = 3")
})

test_that("samples with a negative sum are not turned over", {
    mixing <- rbind(c(1, 0.2), c(-1, -0.1), c(0.3, 1), c(0.5, -0.5))
    truth <- simulated(mixing = mixing, snr = Inf)
    expect_message(fit <- seeded(cam(truth$X, 2, "classic")), "sum to about")
    expect_gte(mixingAccuracy(mixing, mixingMatrix(fit)), 0.999)
})
