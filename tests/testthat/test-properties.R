# Odd inputs must give a valid result or one of our own errors. tools/sanitize
# runs many more cases through CONEMIX_CASES.
nCases <- as.integer(Sys.getenv("CONEMIX_CASES", "120"))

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

# The cases, by seed, for which `holds` is not true.
failures <- function(holds) {
    outcomes <- vapply(seq_len(nCases), function(seed) {
        withr::local_seed(seed)
        x <- oddMatrix(
            pick(1, 4, 13, 60, 99, 400), pick(1, 2, 3, 4, 9, 40, 140)
        )
        tryCatch(format(holds(x)), error = conditionMessage)
    }, character(1))
    paste(seq_len(nCases), outcomes)[outcomes != "TRUE"]
}

finite <- function(...) all(is.finite(unlist(list(...))))

test_that("cam() and what reads its result survive odd input", {
    nFitted <- 0
    expect_equal(character(), failures(function(x) {
        control <- camControl(pick(NULL, 2, 7), pick(1, 3), pick(1, 3),
            dropFraction = pick(NULL, 0, 0.9), tau = pick(NULL, 0, 0.3),
            upperBound = pick(NULL, NULL, max(abs(x), 1e-300, na.rm = TRUE))
        )
        fit <- attempt(cam(x, pick(2, 3, 5, 2:4), pick("refined", "classic"),
            control = control, nThreads = pick(1, 2)
        ))
        if (is.null(fit)) {
            return(TRUE)
        }
        nFitted <<- nFitted + 1
        capture.output(fit, attempt(summary(fit)))
        validObject(fit) && !any(is.nan(nmiTable(fit)$nmi)) && finite(
            coneEdges(fit)$ray, attempt(mixingProportions(fit)),
            attempt(predict(fit, x)), attempt(mixingMatrix(reestimate(fit))),
            attempt(proportionIntervals(fit, nBoot = 2))$upper
        ) && !anyNA(attempt(markerTable(fit, nBoot = 3))$score)
    }))
    expect_gt(nFitted, nCases / 5)
})

test_that("camGuided() survives odd input", {
    expect_equal(character(), failures(function(x) {
        k <- pick(2, 3)
        fit <- attempt(pick(
            camGuided(x, sources = oddMatrix(nrow(x), k)),
            camGuided(x, mixing = oddMatrix(ncol(x), k)),
            camGuided(x, markers = list(a = 1, b = 2:3), k = k)
        ))
        is.null(fit) || validObject(fit)
    }))
})

test_that("every exported step survives odd input", {
    expect_equal(character(), failures(function(x) {
        rays <- oddMatrix(ncol(x), pick(1, 3, 12))
        other <- oddMatrix(nrow(rays), ncol(rays))
        sectors <- attempt(sectorCluster(x, pick(1, 4, 30), 2, pick(1, 2)))
        projection <- attempt(projectOnCone(x, rays, pick(1, 2)))
        all(sectors$size > 0) && !anyNA(sectors$distortion) &&
            !anyNA(projection$coefficients) &&
            all(projection$coefficients >= 0) && finite(
            sectors$rays, projection$angle, attempt(detectEdges(rays)),
            attempt(selectEdges(rays, k = pick(1, 2, 4))),
            attempt(matchSources(rays, other)),
            attempt(sourceAccuracy(rays, other))
        )
    }))
})
