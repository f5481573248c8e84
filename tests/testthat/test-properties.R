# Odd inputs must give a valid result or one of our own errors. tools/sanitize
# runs many more cases through CONEMIX_CASES.
nCases <- as.integer(Sys.getenv("CONEMIX_CASES", "48"))

# One of the arguments at random; the others are never evaluated.
pick <- function(...) ...elt(sample(...length(), 1))

oddMatrix <- function(n, m) {
    draw <- pick(
        rexp, rnorm, runif, function(n) rpois(n, 0.7), function(n) rep(1, n),
        function(n) rlnorm(n, sdlog = 12), function(n) 1 + 1e-9 * runif(n)
    )
    rank <- pick(1, 2, 3, m)
    x <- pick(
        matrix(draw(n * m), n),
        matrix(draw(n * rank), n) %*% matrix(runif(rank * m), rank)
    )
    x <- pick(
        x, x, x, round(x), -x, x * rbinom(n, 1, 0.3),
        x[sample(n, replace = TRUE), , drop = FALSE],
        x[, sample(m, replace = TRUE), drop = FALSE],
        replace(x, runif(n * m) < 0.15, NA), sweep(x, 2, colMeans(x)),
        sweep(x, 2, 10^runif(m, -12, 12), "*")
    )
    x * pick(1, 1, 1e-150, 1e150)
}

# NULL if the code ended in one of our errors. Any other condition escapes.
attempt <- function(code) {
    tryCatch(
        withCallingHandlers(code,
            conemix_warning = function(w) invokeRestart("muffleWarning"),
            conemix_message = function(m) invokeRestart("muffleMessage"),
            warning = function(w) stop(conditionMessage(w))
        ),
        conemix_error = function(e) NULL
    )
}

anyShape <- function() {
    oddMatrix(pick(1, 4, 13, 60, 99, 400), pick(1, 2, 3, 4, 9, 40, 140))
}

# A mixture that no call has a reason to refuse, in an odd unit and with odd
# depths, zeros or gaps.
soundMixture <- function(n = pick(150, 400), m = pick(8, 12, 40)) {
    x <- matrix(rlnorm(n * 6, sdlog = 2), n) %*% matrix(rexp(6 * m), 6) *
        rlnorm(n * m, sdlog = pick(0.01, 0.3))
    x <- pick(
        x, round(x), replace(x, runif(n * m) < 0.05, pick(0, NA)),
        sweep(x, 2, 10^runif(m, -3, 3), "*")
    )
    x * pick(1, 1e-150, 1e150)
}

# `holds` gives NULL for a case that was refused, and otherwise must give TRUE.
# Every second case is a sound mixture, which must not be refused, and `holds`
# can ask whether it is `sound`. A failure lists the seeds.
expectProperty <- function(holds, draw = anyShape, n = nCases) {
    sound <- seq_len(n) %% 2 == 0
    outcomes <- vapply(seq_len(n), function(seed) {
        withr::local_seed(seed)
        x <- if (sound[[seed]]) soundMixture() else draw()
        tryCatch(toString(holds(x, sound[[seed]])), error = conditionMessage)
    }, character(1))
    failed <- outcomes != "TRUE" & (sound | outcomes != "")
    expect_equal(paste(seq_len(n), outcomes)[failed], character())
}

finite <- function(...) all(is.finite(unlist(list(...))))

# With `gaps`, a sample may have no shares at all: one that is empty, lacks a
# source's markers, or holds nothing but suspects.
areShares <- function(shares, gaps = FALSE) {
    if (is.null(shares)) {
        return(TRUE)
    }
    if (gaps) shares <- shares[rowSums(!is.na(shares)) > 0, , drop = FALSE]
    finite(shares) && all(shares >= 0, abs(rowSums(shares) - 1) < 1e-8)
}

# TRUE, or the names of the readers that give nonsense.
readsWell <- function(fit, x) {
    utils::capture.output(fit, attempt(summary(fit)))
    model <- .model(fit)
    counted <- model$mixing[, model$table$counted, drop = FALSE]
    empty <- anyNA(model$mixing) || any(rowSums(counted > 0) == 0)
    abundance <- attempt(relativeAbundance(fit))
    table <- attempt(sourceTable(fit))
    holds <- c(
        valid = validObject(fit, test = TRUE) == TRUE,
        nmi = !any(is.nan(nmiTable(fit)$nmi)),
        sources = finite(attempt(sourceMatrix(fit))),
        shares = areShares(attempt(mixingProportions(fit)), empty),
        predict = areShares(
            attempt(predict(fit, x)),
            empty || anyNA(x) || !all(model$table$counted)
        ),
        abundance = all(abundance >= 0, abundance < Inf, na.rm = TRUE),
        table = is.null(table) || identical(table$source, sourceNames(fit)),
        intervals = empty ||
            finite(attempt(proportionIntervals(fit, nBoot = 2))$upper)
    )
    if (all(holds)) TRUE else names(holds)[!holds]
}

blindReadsWell <- function(fit, x) {
    if (is.null(fit)) {
        return(NULL)
    }
    again <- attempt(mixingMatrix(reestimate(fit)))
    if (!finite(coneEdges(fit)$ray, again)) {
        return("edges")
    }
    scores <- attempt(markerTable(fit, nBoot = 3))$score
    if (anyNA(scores)) "markers" else readsWell(fit, x)
}

oddControl <- function(x, sound) {
    if (sound) {
        return(camControl(nTrials = 2))
    }
    camControl(pick(NULL, 2, 7), pick(1, 3), pick(1, 3),
        dropFraction = pick(NULL, 0, 0.9), tau = pick(NULL, 0, 0.3),
        upperBound = pick(NULL, NULL, max(abs(x), 1e-300, na.rm = TRUE))
    )
}

# Large enough for the searches, and mostly without negative values.
cohortShape <- function() {
    x <- oddMatrix(pick(90, 150, 400), pick(4, 6, 9, 40))
    pick(abs(x), abs(x), abs(x), x)
}

test_that("cam() and what reads its result survive odd input", {
    draw <- function() pick(anyShape(), anyShape(), cohortShape())
    expectProperty(draw = draw, function(x, sound) {
        control <- oddControl(x, sound)
        fit <- attempt(cam(x, pick(2, 3, 5, 2:4), pick("refined", "classic"),
            control = control, nThreads = pick(1, 2)
        ))
        blindReadsWell(fit, x)
    })
})

test_that("the search for bundles survives odd input", {
    expectProperty(draw = cohortShape, n = nCases %/% 2, function(x, sound) {
        blindReadsWell(attempt(cam(x, pick(2, 5, 2:4, NULL),
            control = oddControl(x, sound), nThreads = pick(1, 2),
            search = "bundles"
        )), x)
    })
})

test_that("batches and excluded features survive odd input", {
    expectProperty(draw = cohortShape, n = nCases %/% 2, function(x, sound) {
        blindReadsWell(attempt(cam(x, pick(2, 3),
            control = oddControl(x, sound), search = pick("cone", "bundles"),
            batch = sample(rep_len(seq_len(pick(2, 2, 3)), ncol(x))),
            exclude = pick(NULL, 1:3, runif(nrow(x)) < if (sound) 0.2 else 0.5)
        )), x)
    })
})

guidedBy <- list(
    sources = function(x, k, draw) camGuided(x, sources = draw(nrow(x), k)),
    mixing = function(x, k, draw) camGuided(x, mixing = draw(ncol(x), k)),
    markers = function(x, k, draw) camGuided(x, list(a = 1:5, b = 6:9), k = k)
)
for (known in names(guidedBy)) {
    test_that(paste("camGuided() survives odd input, with known", known), {
        expectProperty(n = nCases %/% 2, function(x, sound) {
            draw <- if (sound) function(n, k) logNormal(n, k, 1) else oddMatrix
            fit <- attempt(guidedBy[[known]](x, pick(2, 3), draw))
            if (!is.null(fit)) readsWell(fit, x)
        })
    })
}

test_that("camTissue() survives odd input", {
    genes <- unique(cellMarkers("blood")$feature)
    expectProperty(draw = cohortShape, n = nCases %/% 3, function(x, sound) {
        x <- x[, seq_len(pick(1, 2, ncol(x), ncol(x))), drop = FALSE]
        ids <- c(genes, paste0("gene", seq_len(nrow(x))))[seq_len(nrow(x))]
        rownames(x) <- if (sound) ids else pick(ids, sample(ids))
        fit <- attempt(camTissue(x, pick(NULL, "blood", "blood", "tumour")))
        if (!is.null(fit)) readsWell(fit, x)
    })
})

test_that("tests, profiles, calibration and plots survive odd input", {
    expectProperty(draw = cohortShape, n = nCases %/% 6, function(x, sound) {
        fit <- attempt(cam(x, pick(2, 3), search = pick("cone", "bundles")))
        if (is.null(fit)) {
            return(NULL)
        }
        samples <- data.frame(group = rep_len(c("a", "b"), ncol(x)))
        block <- pick(NULL, (seq_len(ncol(x)) + 1) %/% pick(2, 3))
        tests <- list(
            attempt(testAbundance(fit, ~group, samples)),
            attempt(testSources(fit, ~group, samples, block = block))
        )
        p <- unlist(lapply(tests, `[[`, "pValue"))
        typical <- stats::setNames(c(0.7, 0.3), sourceNames(fit)[1:2])
        attempt(sampleTable(fit))
        attempt(pick(plotSources(fit), NULL, NULL))
        profiles <- attempt(sampleProfiles(fit))
        if (!is.null(profiles)) {
            filled <- !is.na(mixingMatrix(fit)[, 1])
            profiles <- SummarizedExperiment::assay(profiles)[, filled]
        }
        all(p >= 0, p <= 1, na.rm = TRUE) && finite(profiles) && areShares(
            attempt(mixingProportions(calibrateSources(fit, typical))), TRUE
        )
    })
})

test_that("every exported step survives odd input", {
    expectProperty(function(x, sound) {
        rays <- oddMatrix(ncol(x), pick(1, 3, 12))
        if (sound) {
            x[is.na(x)] <- 0
            rays[] <- rnorm(length(rays))
        }
        other <- oddMatrix(nrow(rays), ncol(rays))
        sectors <- attempt(sectorCluster(x, pick(1, 4, 30), 2, pick(1, 2)))
        projection <- attempt(projectOnCone(x, rays, pick(1, 2)))
        holds <- all(
            sectors$size > 0, !anyNA(sectors$distortion),
            projection$coefficients >= 0, finite(
                sectors$rays, projection$angle, attempt(detectEdges(rays)),
                attempt(selectEdges(rays, k = pick(1, 2, 4))),
                attempt(matchSources(rays, other)),
                attempt(sourceAccuracy(rays, other))
            )
        )
        refused <- is.null(sectors) || is.null(projection)
        if (!refused || !isTRUE(holds)) holds
    })
})
