test_that("NMI and its standard error follow Eq. 11", {
    trial <- function(between, chance) {
        list(
            between = between, chance = chance, first = diag(2),
            second = diag(2)
        )
    }
    row <- .summarizeTrials(Map(trial, c(0.1, 0.3), c(1, 1)))
    expect_equal(row$nmi, 2 * 0.4 / 4)
    expect_equal(row$se, sd(c(0.1, 0.3)) / sqrt(2))
    row <- .summarizeTrials(Map(trial, c(0.2, NaN), c(1, NaN)))
    expect_equal(row$nmi, 0.6)
    expect_equal(row$note, "too few edges in 1 of 2 trials")
})

test_that("the true k is chosen, and every candidate's model is kept", {
    for (k in c(2, 5)) {
        fit <- seeded(cam(simulated(k = k)$X, 2:6, control = quickly()))
        table <- nmiTable(fit)
        expect_equal(nSources(fit), k)
        expect_equal(table$k[which.min(table$mdl)], k)
        expect_equal(sapply(2:6, function(k) ncol(mixingMatrix(fit, k))), 2:6)
    }
    expect_equal(nrow(nmiTable(cam(simulated()$X, 3))), 0)
})

test_that("threads change nothing", {
    x <- simulated(nFeatures = 400)$X
    for (method in c("refined", "classic")) {
        fits <- lapply(1:2, function(n) {
            seeded(cam(x, 2:4, method, control = quickly(), nThreads = n))
        })
        expect_identical(fits[[1]], fits[[2]])
    }
})

expectSameAsSerial <- function(backEnd) {
    run <- function(...) {
        seeded(list(
            cam(simulated(nFeatures = 400)$X, 2:3, control = quickly(), ...),
            cam(cohort()$X, control = quickly(), ...), stats::runif(1)
        ))
    }
    serial <- run(nThreads = 2)
    force(backEnd)
    testthat::expect_identical(run(nThreads = 2, BPPARAM = backEnd), serial)
}

test_that("socket workers give the serial result", {
    expectSameAsSerial(BiocParallel::SnowParam(2))
})

test_that("forked workers can start threads", {
    skip_on_os("windows")
    expectSameAsSerial(BiocParallel::MulticoreParam(2))
})

test_that("batchtools gives the serial result", {
    skip_if_not_installed("batchtools")
    skip_if_not_installed("snow")
    # The workers outlive the test, and so must their working directory.
    withr::local_dir(tempdir())
    withr::local_options(batchtools.verbose = FALSE)
    suppressMessages(
        expectSameAsSerial(BiocParallel::BatchtoolsParam(2, cluster = "socket"))
    )
})

test_that("a back end's seed decides the fit, and spares R's stream", {
    skip_on_os("windows")
    x <- simulated(nFeatures = 200)$X
    run <- function(backEnd, seed) {
        force(backEnd)
        withr::local_seed(seed)
        before <- .Random.seed
        fit <- cam(x, 2:4, control = quickly(), BPPARAM = backEnd)
        expect_identical(.Random.seed, before)
        nmiTable(fit)
    }
    serial <- function(seed) BiocParallel::SerialParam(RNGseed = seed)
    first <- run(serial(7), 1)
    expect_identical(run(serial(7), 2), first)
    forked <- BiocParallel::MulticoreParam(2, RNGseed = 7)
    expect_identical(run(forked, 3), first)
    expect_false(identical(run(serial(8), 1), first))
})

# Runs `code` at the start of each call of `name`, until the test ends.
onEntry <- function(name, package, code, envir = parent.frame()) {
    where <- asNamespace(package)
    suppressMessages(trace(name, code, print = FALSE, where = where))
    withr::defer(suppressMessages(untrace(name, where = where)), envir)
}

# A function that tells how often `name` has been called.
countCalls <- function(name, package, envir = parent.frame()) {
    calls <- 0
    onEntry(name, package, as.call(list(function() calls <<- calls + 1)), envir)
    function() calls
}

test_that("a cluster is started once, and left as it was found", {
    skip_on_os("windows")
    backEnd <- BiocParallel::MulticoreParam(2)
    starts <- countCalls("bpstart", "BiocParallel")
    rounds <- countCalls("bplapply", "BiocParallel")
    # A tie between the candidates calls for a further round of trials.
    tie <- quote(table$support[] <- c(1, if (nDone < 10) 1 else 9))
    onEntry(".needsTrials", "conemix", tie)
    x <- simulated(nFeatures = 200)$X
    fit <- function() seeded(cam(x, 2:3, BPPARAM = backEnd))
    fit()
    expect_gt(rounds(), 1)
    expect_equal(starts(), 1)
    expect_false(BiocParallel::bpisup(backEnd))

    BiocParallel::bpstart(backEnd)
    withr::defer(BiocParallel::bpstop(backEnd))
    fit()
    expect_equal(starts(), 2)
    expect_true(BiocParallel::bpisup(backEnd))
})

test_that("verbose shows progress, and otherwise nothing is printed", {
    withr::local_options(cli.progress_show_after = 0)
    x <- simulated()$X
    said <- capture_messages(cam(x, 2:4, "classic", verbose = TRUE))
    expect_match(paste(said, collapse = ""), "Stability analysis")
    expect_silent(cam(x, 2:4, control = quickly(), verbose = FALSE))
})

test_that("an interrupt ends the work and its threads", {
    skip_if_not(dir.exists("/proc/self/task"))
    x <- simulated()$X
    data <- .readMixtures(x)
    control <- .resolveControl(list(), "classic", data)
    problem <- .prepareClassic(data, control, 3)
    before <- length(dir("/proc/self/task"))
    done <- 0
    pressCtrlC <- function(steps) {
        done <<- steps
        tools::pskill(Sys.getpid(), tools::SIGINT)
    }
    outcome <- tryCatch(.cppTrials(problem, as.double(1:5000), 2L, pressCtrlC),
        interrupt = function(condition) "interrupted"
    )
    expect_equal(outcome, "interrupted")
    expect_lt(done, 5000)
    expect_equal(length(dir("/proc/self/task")), before)
})

test_that("only a close choice of k gets more trials, unless they are set", {
    data <- .readMixtures(simulated(nFeatures = 100)$X)
    usual <- .resolveControl(camControl(), "refined", data)
    close <- data.frame(support = c(2, 3, NA))
    expect_true(.needsTrials(close, 20, usual))
    expect_false(.needsTrials(close, 40, usual))
    expect_false(.needsTrials(data.frame(support = c(1, 3)), 20, usual))
    expect_false(.needsTrials(data.frame(support = c(3, 3)), 80, usual))
    given <- .resolveControl(camControl(nTrials = 20), "refined", data)
    expect_false(.needsTrials(close, 20, given))
})

test_that("a source recurs in the halves that place it nearer than halfway", {
    rays <- function(degrees) rbind(cospi(degrees / 180), sinpi(degrees / 180))
    trial <- list(first = rays(c(45, 5)), second = rays(c(-5, 65)))
    found <- .steadiness(rays(c(0, 40)), list(trial))
    expect_equal(found$recurrence, c(1, 0.5))
    expect_equal(found$instability * 180 / pi, c(5, 15))
})
