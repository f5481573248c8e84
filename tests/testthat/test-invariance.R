# The same data give the same fit, however they are ordered, measured, held or
# named. CONEMIX_DRAWS asks for more draws of the data.
seeds <- seq_len(Sys.getenv("CONEMIX_DRAWS", "1"))

bloodStudy <- function(seed) simulatedTissue(wholeBlood, seed = seed)
shallowStudy <- function(seed) {
    study <- simulated(nFeatures = 300, nSamples = 30, seed = seed)
    study$X[] <- seeded(rpois(length(study$X), study$X / 60), seed)
    study
}
designedStudy <- function(seed) simulated(nFeatures = 500, seed = seed)
cohortStudy <- function(seed) cohort(3, 16, 500, nMarkers = 30, seed = seed)

# For each kind of fit, how to draw a study and how to fit it.
kinds <- list(
    cone = list(designedStudy, function(s) cam(s$X, 2:4, control = quickly())),
    bundles = list(cohortStudy, function(s) {
        cam(s$X, 2:4, control = quickly(), search = "bundles")
    }),
    counts = list(shallowStudy, function(s) cam(s$X, 3)),
    batches = list(designedStudy, function(s) cam(s$X, 3, batch = s$batch)),
    markers = list(cohortStudy, function(s) camGuided(s$X, s$markers)),
    sources = list(designedStudy, function(s) camGuided(s$X, sources = s$S)),
    mixing = list(designedStudy, function(s) camGuided(s$X, mixing = s$A)),
    tissue = list(bloodStudy, function(s) camTissue(s$X))
)

# Each returns the study in another form. The `samples` are their new names.
withX <- function(change) function(s) replace(s, "X", list(change(s$X)))
renamed <- function(spell) {
    function(s) {
        s$samples <- spell(sample(ncol(s$X)))
        colnames(s$X) <- rownames(s$A) <- names(s$batch) <- s$samples
        withX(function(x) x[, sample(ncol(x))])(s)
    }
}
forms <- list(
    "the order of rows" = withX(function(x) x[sample(nrow(x)), ]),
    "the order of samples" = withX(function(x) x[, sample(ncol(x))]),
    "another unit" = withX(function(x) x * 10^runif(1, -2, 3)),
    "a data frame" = withX(as.data.frame),
    "a sparse matrix" = withX(function(x) Matrix::Matrix(x, sparse = TRUE)),
    "a delayed matrix" = withX(DelayedArray::DelayedArray),
    "a SummarizedExperiment" = withX(function(x) {
        SummarizedExperiment::SummarizedExperiment(list(x))
    }),
    "numbers as names" = renamed(function(n) as.character(n + 1)),
    "odd names" = renamed(function(n) paste0(n, " day-", n %% 3, "/a"))
)

# The shares, and each source's profile up to its unit.
estimates <- function(study, fitter, features) {
    suppressMessages({
        fit <- seeded(fitter(study))
        list(
            unname(mixingProportions(fit)[study$samples, ]),
            prop.table(sourceMatrix(fit)[features, ], 2)
        )
    })
}

skip_if_not_installed("Matrix")
for (kind in names(kinds)) {
    test_that(paste("a fit depends on the values alone:", kind), {
        for (seed in seeds) {
            study <- kinds[[kind]][[1]](seed)
            study$samples <- colnames(study$X)
            study$batch <- setNames(gl(2, 1, ncol(study$X)), study$samples)
            estimate <- function(form) {
                changed <- seeded(form(study), seed)
                estimates(changed, kinds[[kind]][[2]], rownames(study$X))
            }
            expected <- estimate(identity)
            same <- vapply(forms, function(form) {
                isTRUE(all.equal(estimate(form), expected, tolerance = 1e-6))
            }, NA)
            expect_equal(names(forms)[!same], character(), info = seed)
        }
    })
}
