test_that("every export names a required argument that is missing", {
    x <- simulated(nFeatures = 300)$X
    fit <- seeded(cam(x, 3))
    # Sound values, so that nothing else is at fault.
    values <- list(
        fit = fit, x = x, design = ~group, value = letters[1:3], k = 2,
        cells = x, labels = rep(c("a", "b"), 6), basis = diag(12),
        rays = diag(3), a = diag(3), b = diag(3), s = diag(3), t = diag(3),
        tests = data.frame()
    )
    faulty <- character()
    for (export in getNamespaceExports("conemix")) {
        fun <- get(export, asNamespace("conemix"))
        if (!is.function(fun) || isS4(fun)) next
        required <- names(Filter(function(default) {
            identical(default, substitute())
        }, formals(fun)))
        required <- setdiff(required, "...")
        for (name in required) {
            said <- tryCatch(
                do.call(fun, values[setdiff(required, name)]),
                conemix_argument_error = conditionMessage, error = identity
            )
            if (!identical(said, sprintf("`%s` is missing.", name))) {
                faulty <- c(faulty, paste(export, "without", name))
            }
        }
    }
    expect_equal(faulty, character())
})
