# Tests and profiles by source, on changes planted in real donors' profiles:
# with the true, a marker-guided and a blind A.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

blood <- bloodProfiles()
settings <- list(
    blood = list(blood, c(0.45, 0.3, 0.15, 0.1), 30L),
    `blood, small` = list(blood, c(0.45, 0.3, 0.15, 0.1), 12L),
    `blood, mild` = list(blood, c(0.45, 0.3, 0.15, 0.1), 30L, fold = 1.5),
    cortex = list(realData("velmeshev_cortex")$profiles, c(0.5, 0.2, 0.3), 30L)
)

# Genes by types: 400 genes change, each in one type that gives a quarter of its
# signal or more. The rarest type chooses first.
plantChanges <- function(share) {
    changed <- array(FALSE, dim(share), dimnames(share))
    for (type in rev(seq_len(ncol(share)))) {
        open <- sample(which(share[, type] > 0.25 & rowSums(changed) == 0))
        changed[utils::head(open, 400L %/% ncol(share)), type] <- TRUE
    }
    changed
}

# Two groups of `size`, with each cell type of each sample from a random donor.
# The cases also have more of the first type.
drawStudy <- function(profiles, typical, size, fold = 3) {
    means <- apply(profiles, c(1L, 3L), mean)
    markers <- lapply(
        lineageMarkers[colnames(means)], intersect, rownames(means)
    )
    expressed <- rownames(means)[means %*% typical > 1e-5 * sum(means[, 1L])]
    genes <- unique(c(unlist(markers), sample(expressed)))[seq_len(4000L)]
    group <- gl(2L, size, labels = c("control", "case"))
    own <- vapply(colnames(means), function(type) {
        profiles[genes, sample(ncol(profiles), 2L * size, TRUE), type]
    }, matrix(0, length(genes), 2L * size))
    dimnames(own) <- list(genes, paste0("s", seq_along(group)), colnames(means))
    share <- prop.table(sweep(means[genes, ], 2L, typical, "*"), 1L)
    changed <- plantChanges(replace(share, is.na(share), 0))
    factors <- fold^(changed * sample(c(-1, 1), length(changed), TRUE))
    for (i in which(group == "case")) own[, i, ] <- own[, i, ] * factors
    richer <- typical * c(1.4, rep(1, length(typical) - 1L))
    groups <- Map(function(level, typical) {
        donorMixtures(own[, group == level, ], typical)
    }, levels(group), list(typical, richer))
    seen <- intersect(rownames(groups$control$X), rownames(groups$case$X))
    list(
        X = cbind(groups$control$X[seen, ], groups$case$X[seen, ]),
        A = rbind(groups$control$A, groups$case$A), group = group,
        own = own[seen, , ], share = share[seen, ], changed = changed[seen, ],
        markers = lapply(markers, intersect, seen)
    )
}

# A source stands for the type whose share it follows best, if it does at all.
typesOf <- function(fit, study) {
    if (identical(colnames(mixingMatrix(fit)), colnames(study$A))) {
        return(seq_len(ncol(study$A)))
    }
    follows <- stats::cor(relativeAbundance(fit), study$A)
    ifelse(apply(follows, 1L, max) > 0.5, max.col(follows, "first"), NA)
}

# Across samples, wherever a type gives a fifth of a gene's signal.
profileAgreement <- function(fit, study, types) {
    estimates <- SummarizedExperiment::assays(sampleProfiles(fit))
    unit <- function(x) {
        x <- x - rowMeans(x)
        x / pmax(sqrt(rowSums(x^2)), 1e-9)
    }
    mean(unlist(lapply(seq_len(ncol(study$A)), function(type) {
        source <- match(type, types)
        estimate <- if (is.na(source)) 0 * study$X else estimates[[source]]
        r <- rowSums(unit(estimate) * unit(study$own[, , type]))
        r[which(study$share[, type] >= 0.2)]
    })))
}

# `wrong` counts finds in the wrong gene or type, and in sources of no type.
scoreFit <- function(fit, study) {
    types <- typesOf(fit, study)
    tests <- testSources(fit, ~group, data.frame(group = study$group))
    finds <- tests[which(tests$fdr <= 0.05), ]
    pairs <- cbind(
        match(finds$feature, rownames(study$X)), types[as.integer(finds$source)]
    )
    right <- study$changed[pairs] %in% TRUE
    c(
        recall = sum(!duplicated(pairs) & right) / sum(study$changed),
        wrong = sum(!right) / max(1L, nrow(finds)),
        profiles = profileAgreement(fit, study, types)
    )
}

scoreSettings <- function(group, settings, fitter) {
    meanFigures(group, settings, function(setting) {
        study <- do.call(drawStudy, setting)
        scoreFit(fitter(study), study)
    })
}

# A blind fit of a small study may have too many sources to be tested.
report(rbind(
    scoreSettings("true", settings, function(s) camGuided(s$X, mixing = s$A)),
    scoreSettings("markers", settings, function(s) camGuided(s$X, s$markers)),
    scoreSettings("blind", settings[c("blood", "cortex")], function(s) cam(s$X))
), "differences")
