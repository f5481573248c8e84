# Tests and profiles by source, on changes planted in real donors' profiles:
# means over five draws, with the true, a marker-guided and a blind A.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

blood <- bloodProfiles()
settings <- list(
    blood = list(blood, c(0.45, 0.3, 0.15, 0.1), 30L),
    `blood, small` = list(blood, c(0.45, 0.3, 0.15, 0.1), 12L),
    `blood, large` = list(blood, c(0.45, 0.3, 0.15, 0.1), 80L),
    `blood, uneven` = list(blood, c(0.62, 0.23, 0.1, 0.05), 30L),
    `blood, mild` = list(blood, c(0.45, 0.3, 0.15, 0.1), 30L, fold = 1.5),
    `blood, in two` = list(blood, c(0.45, 0.3, 0.15, 0.1), 30L, nTypes = 2L),
    mononuclear = list(
        bloodProfiles("profiles")[, , -1L], c(0.5, 0.22, 0.14, 0.14), 30L
    ),
    cortex = list(realData("velmeshev_cortex")$profiles, c(0.5, 0.2, 0.3), 30L)
)

# Genes by types: 400 genes change, each in `nTypes` types that give a quarter
# of its signal or more. Every type gets its turn.
plantChanges <- function(share, nTypes) {
    changed <- array(FALSE, dim(share), dimnames(share))
    sets <- utils::combn(ncol(share), nTypes, simplify = FALSE)
    for (types in rev(sets)) {
        open <- which(rowSums(share[, types, drop = FALSE] > 0.25) == nTypes &
            rowSums(changed) == 0)
        genes <- open[sample.int(length(open))]
        changed[utils::head(genes, 400L %/% length(sets)), types] <- TRUE
    }
    changed
}

# Two groups of `size`, with each cell type of each sample from a random donor.
# The cases also have more of the first type.
drawStudy <- function(profiles, typical, size, fold = 3, nTypes = 1L) {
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
    changed <- plantChanges(replace(share, is.na(share), 0), nTypes)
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

findsOf <- function(fit, group) {
    tests <- testSources(fit, ~group, data.frame(group))
    tests[which(tests$fdr <= 0.05), ]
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

# `wrong` counts finds in the wrong type and in sources of no type, and
# `wrongGene` only those of genes that changed nowhere.
scoreFit <- function(fit, study) {
    types <- typesOf(fit, study)
    finds <- findsOf(fit, study$group)
    pairs <- cbind(
        match(finds$feature, rownames(study$X)), types[as.integer(finds$source)]
    )
    right <- study$changed[pairs] %in% TRUE
    c(
        recall = sum(!duplicated(pairs) & right) / sum(study$changed),
        wrong = sum(!right) / max(1L, nrow(finds)),
        wrongGene = sum(rowSums(study$changed)[pairs[, 1L]] == 0) /
            max(1L, nrow(finds)),
        nullFinds = nrow(findsOf(fit, gl(2L, 1L, length(study$group)))),
        profiles = profileAgreement(fit, study, types), k = nSources(fit)
    )
}

fitters <- list(
    true = function(study) camGuided(study$X, mixing = study$A),
    markers = function(study) camGuided(study$X, markers = study$markers),
    blind = function(study) cam(study$X)
)

# A draw is `refused` if its fit has too many sources for the samples.
scoreSetting <- function(setting, mixing, seeds = 1:5) {
    scores <- overSeeds(seeds, function() {
        study <- do.call(drawStudy, settings[[setting]])
        fit <- suppressMessages(fitters[[mixing]](study))
        tryCatch(scoreFit(fit, study), conemix_samples_error = function(e) NULL)
    })
    columns <- c("recall", "wrong", "wrongGene", "nullFinds", "profiles", "k")
    scores <- matrix(as.double(scores), length(columns))
    means <- stats::setNames(rowMeans(scores), columns)
    refused <- length(seeds) - ncol(scores)
    data.frame(setting, mixing, t(means), refused)
}

design <- expand.grid(
    mixing = names(fitters), setting = names(settings),
    stringsAsFactors = FALSE
)
rows <- Map(scoreSetting, design$setting, design$mixing)
report(do.call(rbind, rows), "differences")
