changed <- study(change = twoChanges)
planted <- c(pairsOf(101:120, "b"), pairsOf(121:140, "a"))
tests <- testSources(knownFit(changed), ~group, changed$data)

test_that("changes are found in their own source, at their size", {
    expect_named(tests, c(
        "feature", "source", "logFoldChange", "pValue", "fdr", "fdrAny",
        "share", "note"
    ))
    expect_identical(nrow(tests), 1200L)
    expectFinds(tests, planted)
    size <- with(tests, setNames(logFoldChange, paste0(feature, ":", source)))
    expect_equal(median(size[planted[1:20]]), log2(3), tolerance = 0.1)
    expect_equal(median(size[planted[21:40]]), -log2(3), tolerance = 0.1)
    expect_equal(tests$fdr, p.adjust(tests$pValue, "BH"))
})

test_that("a change in composition is none in expression", {
    same <- study()
    # Normalising the totals changes each sample's depth with its composition.
    same$X <- same$X / drop(same$A %*% c(2, 1, 1))[col(same$X)]
    fits <- list(
        knownFit(same),
        camGuided(same$X, markers = same$markers)
    )
    for (fit in fits) {
        null <- testSources(fit, ~group, same$data)
        expect_lte(length(findsOf(null)), 1L)
        expect_lte(mean(null$pValue < 0.05, na.rm = TRUE), 0.06)
    }
})

test_that("a feature can change in two sources, even in opposite ways", {
    both <- study(80, function(own, group) {
        case <- group == "case"
        own[101:140, case, "b"] <- own[101:140, case, "b"] * 3
        own[101:140, case, "c"] <- own[101:140, case, "c"] * c(3, 1 / 3)
        own
    })
    found <- testSources(knownFit(both), ~group, both$data)
    expectFinds(found, c(pairsOf(101:140, "b"), pairsOf(101:140, "c")), 0.8)
})

test_that("a change is reported even where its source cannot be told", {
    alike <- changed
    alike$A[] <- 0.95 / 3 + 0.05 * alike$A
    alike$X <- rowSums(sweep(alike$own, 2:3, alike$A, "*"), dims = 2)
    found <- testSources(knownFit(alike), ~group, alike$data)
    somewhere <- unique(found$feature[which(found$fdrAny <= 0.05)])
    expect_gte(mean(paste0("g", 101:140) %in% somewhere), 0.9)
    expect_lte(length(somewhere), 44)
    expect_lte(length(setdiff(findsOf(found), planted)), 4)
})

test_that("one odd sample makes no find", {
    odd <- study()
    richest <- which.max(odd$A[, "c"])
    odd$X[101:140, richest] <- odd$X[101:140, richest] * 5
    found <- suppressWarnings(testSources(knownFit(odd), ~group, odd$data))
    expect_lte(length(findsOf(found)), 1L)
})

test_that("sparse counts make no find", {
    sparse <- study(200)
    sparse$X[] <- seeded(rpois(length(sparse$X), sparse$X / 2000))
    found <- testSources(knownFit(sparse), ~group, sparse$data)
    expect_length(findsOf(found), 0)
    expect_lt(mean(found$pValue < 0.01, na.rm = TRUE), 0.02)
})

test_that("estimated sources give the same finds, and spare their markers", {
    shifted <- changed
    case <- changed$data$group == "case"
    shifted$X[11:12, case] <- shifted$X[11:12, case] * 2
    guided <- camGuided(shifted$X, markers = shifted$markers)
    found <- testSources(guided, ~group, shifted$data)
    expectFinds(found, planted, 0.8)
    expect_identical(which(found$note == "marker"), 1:90)
    expect_true(all(is.na(found$pValue[1:90])))
})

test_that("a blind fit is warned of, if of a cohort or close to the variable", {
    blind <- seeded(cam(changed$X, k = 3))
    found <- testSources(blind, ~group, changed$data)
    index <- matchSources(changed$A, mixingMatrix(blind))$index
    levels(found$source)[index] <- colnames(changed$A)
    expectFinds(found, planted, 0.8)
    dose <- mixingProportions(blind)[, 2]
    expect_warning(testSources(blind, ~dose), "followed by.*source2",
        class = "conemix_design_warning"
    )
    .model(blind)$table$origin <- "bundle"
    expect_warning(testSources(blind, ~group, changed$data), "of a cohort")
})

test_that("what cannot be tested says why", {
    foreign <- tests$feature %in% changed$markers$a & tests$source != "a"
    expect_true(all(tests$note[foreign] == "too little signal"))
    expect_identical(is.na(tests$pValue), !is.na(tests$note))

    gappy <- changed
    gappy$X[201, ] <- 0
    gappy$X[202, -(1:5)] <- NA
    gappy$X[203, gappy$data$group == "case"] <- NA
    gappy$X[101:140, 1:4] <- NA
    found <- suppressWarnings(testSources(knownFit(gappy), ~group, gappy$data))
    expect_identical(
        found$note[601:609], rep(c("too few values", "confounded"), c(6, 3))
    )
    expectFinds(found, planted)
})

test_that("a covariate takes what is its own", {
    age <- seeded(rnorm(60)) + rep(0:1, 30)
    aged <- study(60, function(own, group) {
        own[201:240, , "c"] <- t(t(own[201:240, , "c"]) * (4 + age) / 4)
        twoChanges(own, group)
    })
    fit <- knownFit(aged)
    expectFinds(testSources(fit, ~ age + group, aged$data), planted)
    byAge <- testSources(fit, ~ age + group, aged$data, coef = "age")
    expectFinds(byAge, pairsOf(201:240, "c"), 0.7)
    inMonths <- testSources(fit, ~ group + I(12 * age), aged$data)
    expect_equal(inMonths$pValue, byAge$pValue, tolerance = 1e-5)
    expect_equal(12 * inMonths$logFoldChange, byAge$logFoldChange,
        tolerance = 1e-5
    )
})

test_that("pairs remove what differs between people", {
    person <- factor(rep(1:30, each = 2))
    paired <- study(60, twoChanges)
    paired$X <- paired$X * seeded(matrix(rlnorm(12000, 0, 0.5), 400))[, person]
    fit <- knownFit(paired)
    expectFinds(testSources(fit, ~ person + group, paired$data), planted, 0.8)
    blocked <- testSources(fit, ~group, paired$data, block = person)
    expectFinds(blocked, planted, 0.8)
    expect_lt(length(findsOf(testSources(fit, ~group, paired$data))), 20)
})

test_that("repeats of one person make no find with `block`, or are seen", {
    person <- rep(1:8, each = 6)
    repeated <- study(48, function(own, group) {
        replace(own, TRUE, own[, person, ])
    })
    fit <- knownFit(repeated)
    arm <- person > 4
    expect_warning(plain <- testSources(fit, ~arm), "repeats from one person")
    expect_gt(length(findsOf(plain)), 5)
    expect_silent(blocked <- testSources(fit, ~arm, block = person))
    expect_length(findsOf(blocked), 0)
})

test_that("a small group that is noisy in some features makes no find", {
    noisy <- study(48)
    few <- seq_len(48) > 38
    noisy$X[201:400, few] <- noisy$X[201:400, few] *
        seeded(rlnorm(2000, -0.125, 0.5))
    expect_length(findsOf(testSources(knownFit(noisy), ~few)), 0)
})

test_that("finds that follow a lacking source are pointed out", {
    same <- study(60, spread = rep(0.03, 3))
    same$A <- proportions(same$A[, -1], 1)
    expect_warning(
        testSources(knownFit(same), ~group, same$data), "that the fit lacks"
    )
})

test_that("several groups are tested one by one, or together", {
    arm <- gl(3, 1, 75, c("none", "low", "high"))
    arms <- study(75, function(own, group) {
        own[101:120, arm == "low", "b"] <- own[101:120, arm == "low", "b"] * 3
        own[121:140, arm == "high", "a"] <- own[121:140, arm == "high", "a"] / 3
        own
    })
    fit <- knownFit(arms)
    expectFinds(testSources(fit, ~arm, coef = 3), planted[21:40])
    expectFinds(testSources(fit, ~arm, coef = 2:3), planted)
})

test_that("units, threads, order and storage change nothing", {
    group <- changed$data$group
    fit <- knownFit(changed)
    expect_silent(threaded <- testSources(fit, ~group, nThreads = 2))
    expect_identical(threaded, tests)
    mirrored <- camGuided(changed$X[400:1, 40:1], mixing = changed$A)
    found <- testSources(mirrored, ~group, changed$data)
    expect_equal(found$pValue[order(rep(400:1, each = 3))], tests$pValue,
        tolerance = 1e-5
    )
    stored <- DelayedArray::DelayedArray(changed$X * 1e-150)
    fit <- camGuided(stored, mixing = changed$A)
    expect_equal(testSources(fit, ~group), tests, tolerance = 1e-5)
})

test_that("additive noise and no noise are both handled", {
    clean <- changed
    means <- apply(clean$own[, clean$data$group == "control", ], c(1, 3), mean)
    clean$X <- tcrossprod(means, clean$A)
    expect_length(findsOf(testSources(knownFit(clean), ~group, clean$data)), 0)
    clean$X <- changed$X + seeded(rnorm(length(clean$X), sd = 10))
    expectFinds(testSources(knownFit(clean), ~group, clean$data), planted, 0.8)
})

test_that("too few samples are an error that says how many are needed", {
    few <- study(7)
    expect_error(testSources(knownFit(few), ~group, few$data),
        "too few samples.*7.*need 8",
        class = "conemix_samples_error"
    )
})

test_that("given shares of cells are brought to the samples' depth in cells", {
    changed <- study(48, twoChanges)
    cells <- sweep(changed$A, 2, c(4, 1, 0.5), "*")
    fit <- knownFit(list(X = changed$X, A = proportions(cells, 1)))
    found <- .mixingForTests(.fitData(fit), mixingMatrix(fit), 1:48, "mixing")
    expect_equal(proportions(found$mixing, 1), proportions(cells, 1))
    expect_lt(sd(log(rowSums(found$mixing) / rowSums(cells))), 0.06)
    expectFinds(
        testSources(fit, ~group, changed$data),
        c(pairsOf(101:120, "b"), pairsOf(121:140, "a"))
    )
})

test_that("methylation changes are credited and given in beta values", {
    betas <- betaMixtures(nSamples = 80)
    group <- rep(0:1, 40)
    # These sites are unmethylated in the first source alone.
    sites <- seq(1, 90, by = 3)
    x <- betas$X
    x[sites, ] <- x[sites, ] + 0.3 * rep(betas$A[, 1] * group, each = 30)
    samples <- data.frame(group = factor(group))
    for (unit in c(1, 100)) {
        fit <- quietGuided(unit * x, mixing = betas$A)
        tests <- testSources(fit, ~group, samples)
        changed <- 3 * (sites - 1) + 1
        expectFinds(tests, paste0(rownames(x)[sites], ":gran"))
        expect_equal(median(tests$difference[changed]), 0.3, tolerance = 0.1)
    }
})
