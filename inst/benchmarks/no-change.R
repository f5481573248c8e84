# Studies in which nothing changed, so that every find is wrong: over 20 draws,
# the share with any find at an FDR of 0.05, with a warning, and with a find
# but no warning.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

blood <- bloodProfiles()
typical <- c(0.45, 0.3, 0.15, 0.1)
usual <- apply(blood, c(1L, 3L), mean)
markers <- lapply(lineageMarkers[colnames(usual)], intersect, rownames(usual))
expressed <- setdiff(rownames(usual)[usual %*% typical > 10], unlist(markers))
spread <- pmin(apply(log(blood + 1), 3L, matrixStats::rowSds), 0.7)
dimnames(spread) <- dimnames(usual)

# Each person has a composition and a profile of each type. Genes differ in how
# much they vary between people, as they do among the real donors. `noise` is
# each sample's, in the given share of the genes, and `more` multiplies its
# amount of the last type.
drawStudy <- function(group, person = seq_along(group), noise = 0.05,
    noisy = 1, more = 1) {
    genes <- c(unlist(markers), sample(expressed, 1000L))
    own <- lapply(seq_len(max(person)), function(i) {
        usual[genes, ] * stats::rlnorm(4L * length(genes), 0, spread[genes, ])
    })
    shares <- t(replicate(max(person), stats::rgamma(4L, 15 * typical)))
    shares <- shares[person, ] *
        stats::rlnorm(4L * length(person), 0, pmax(noise, 0.15))
    shares[, 4L] <- shares[, 4L] * more
    shares <- prop.table(shares, 1L)
    colnames(shares) <- colnames(usual)
    affected <- stats::runif(length(genes)) < noisy
    x <- mapply(function(i, noise) {
        sd <- ifelse(affected, noise, 0.05)
        own[[person[[i]]]] %*% shares[i, ] * stats::rlnorm(sd, -sd^2 / 2, sd)
    }, seq_along(person), noise)
    rownames(x) <- genes
    list(x = x, shares = shares, table = data.frame(group, unit = person))
}

known <- function(study, types = 1:4, block = NULL) {
    mixing <- prop.table(study$shares[, types], 1L)
    c(study, list(fit = camGuided(study$x, mixing = mixing), block = block))
}

marked <- function(study, types = 1:4) {
    c(study, list(fit = camGuided(study$x, markers = markers[types])))
}

unequal <- function(sizes, noise, ...) {
    drawStudy(factor(rep(1:2, sizes)), noise = rep(noise, sizes), ...)
}

between <- function(people, draws) {
    person <- rep(seq_len(people), each = draws)
    drawStudy(factor(person %% 2L), person)
}

paired <- function(people) {
    drawStudy(gl(2L, 1L, 2L * people), rep(seq_len(people), each = 2L))
}

lacking <- function(fold) {
    drawStudy(gl(2L, 20L), more = rep(c(1, fold), each = 20L))
}

halves <- function(set) {
    fit <- suppressMessages(camGuided(set$X, markers = set$markers))
    function() {
        group <- sample(gl(2L, 1L, ncol(set$X)))
        list(fit = fit, table = data.frame(group))
    }
}

designs <- list(
    "20 against 20" = function() known(unequal(c(20, 20), c(0.05, 0.05))),
    "45 against 15 noisier" = function() {
        known(unequal(c(45, 15), c(0.05, 0.7)))
    },
    "24 against 6 noisier, markers" = function() {
        marked(unequal(c(24, 6), c(0.05, 0.4)))
    },
    "45 against 15 noisier in a fifth of the genes" = function() {
        known(unequal(c(45, 15), c(0.05, 0.7), noisy = 0.2))
    },
    "20 people with 3 samples, block" = function() {
        known(between(20L, 3L), block = "unit")
    },
    "8 people with 5 samples, block" = function() {
        known(between(8L, 5L), block = "unit")
    },
    "20 people with 3 samples, no block" = function() known(between(20L, 3L)),
    "15 people before and after, block" = function() {
        known(paired(15L), block = "unit")
    },
    "a type is lacking, and stays" = function() known(lacking(1), 1:3),
    "a type is lacking, and doubles" = function() known(lacking(2), 1:3),
    "a type is lacking, and doubles, markers" = function() {
        marked(lacking(2), 1:3)
    },
    "halves of a real cohort" = halves(cohorts()$plier_blood)
)

outcome <- function(test, study) {
    warned <- FALSE
    tests <- withCallingHandlers(
        test(study$fit, ~group, study$table, block = study$block),
        conemix_warning = function(w) warned <<- TRUE
    )
    found <- any(tests$fdr <= 0.05, na.rm = TRUE)
    c(anyFind = found, warned = warned, silentFind = found && !warned)
}

draws <- 20L
rows <- Map(function(draw, design) {
    means <- rowMeans(overSeeds(seq_len(draws), function() {
        study <- draw()
        c(outcome(testSources, study), outcome(testAbundance, study))
    }))
    data.frame(
        design,
        test = c("testSources", "testAbundance"), draws,
        rbind(means[1:3], means[4:6])
    )
}, designs, names(designs))
report(do.call(rbind, rows), "no-change")
