# Shares from a reference that another study made: organs, tumours whose cancer
# cells the reference lacks, and methylation.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")

# The mean profile of each type whose name matches one of the `patterns`.
typeMeans <- function(name, patterns) {
    study <- realData(name)
    shares <- prop.table(as.matrix(study$S), 2L)
    1e6 * vapply(patterns, function(pattern) {
        rowMeans(shares[, grepl(pattern, study$type), drop = FALSE])
    }, numeric(nrow(shares)))
}
startingWith <- function(types) stats::setNames(paste0("^", types), types)

# Features by samples by types, the same in every sample.
perSample <- function(profiles, n) {
    profiles <- aperm(replicate(n, profiles), c(1L, 3L, 2L))
    `colnames<-`(profiles, paste0("sample", seq_len(n)))
}

scoreShares <- function(fit, truth) {
    bounds <- proportionIntervals(fit)
    bounds <- bounds[bounds$source %in% colnames(truth), ]
    shares <- mixingProportions(fit)[, colnames(truth), drop = FALSE]
    c(
        agreement(shares, truth),
        coverage = mean(truth >= bounds$lower & truth <= bounds$upper),
        width = mean(bounds$upper - bounds$lower)
    )
}

pairs <- list(
    "Cortex (Velmeshev), by Darmanis" =
        c("cortex_donors", "darmanis_cortex_cells"),
    "Cortex (Velmeshev), by Zhang" =
        c("cortex_donors", "zhang_brain_sorted"),
    "Heart (Kuppe), by Litvinukova" =
        c("heart_donors", "litvinukova_heart_means"),
    "Kidney (Lake), by Li" =
        c("kidney_donors", "li_kidney_means"),
    "Islets (MuSiC), by Baron" =
        c("music2_islets", "baron_pancreas_means")
)
scorePair <- function(pair) {
    mixed <- organs[[pair[[1L]]]]()
    profiles <- typeMeans(pair[[2L]], startingWith(colnames(mixed$A)))
    scoreShares(camGuided(mixed$X, sources = profiles), mixed$A)
}

infiltrate <- c(
    startingWith(c("Fibroblast", "Endothelial", "Macrophage")),
    T = "^CD[48] T|^Treg", B = "(^| )B$"
)
tumours <- list(
    "Lung cancer (Xing), by Tirosh" =
        c("xing_lung_means", "tirosh_melanoma_means"),
    "Melanoma (Tirosh), by Xing" =
        c("tirosh_melanoma_means", "xing_lung_means"),
    "Kidney cancer (Li), by Xing" =
        c("li_kidney_means", "xing_lung_means")
)
# Each sample has one patient's cancer cells and the study's mean infiltrate.
scoreRest <- function(pair, nSamples = 40L) {
    study <- realData(pair[[1L]])
    cancer <- 1e6 * prop.table(study$S[, study$type == "Tumour"], 2L)
    known <- typeMeans(pair[[1L]], infiltrate)
    profiles <- perSample(cbind(Other = 0, known), nSamples)
    profiles[, , "Other"] <- cancer[, sample(ncol(cancer), nSamples, TRUE)]
    mixed <- donorMixtures(profiles, c(0.45, 0.14, 0.06, 0.12, 0.18, 0.05))
    reference <- typeMeans(pair[[2L]], infiltrate)
    fit <- camGuided(mixed$X, sources = reference, k = ncol(reference) + 1L)
    scoreShares(fit, mixed$A[, "Other", drop = FALSE])
}

# Sites by samples by types, from which each sample takes its own profiles.
mixBetas <- function(profiles, typical, concentration) {
    colnames(profiles) <- paste0("sample", seq_len(ncol(profiles)))
    shares <- donorMixtures(profiles, typical, concentration)$A
    x <- rowSums(sweep(profiles, c(2L, 3L), shares, "*"), dims = 2L)
    odds <- stats::qlogis(pmin(pmax(x, 0.001), 0.999))
    noise <- stats::rnorm(length(x), sd = 0.1)
    list(X = stats::plogis(odds + noise), A = shares)
}
acrossStudies <- function(alter = identity) {
    typical <- c(
        Gran = 0.58, CD4T = 0.15, CD8T = 0.08, Mono = 0.08, NK = 0.06, B = 0.05
    )
    cells <- realData("ref_salas")$S[, names(typical)]
    mixed <- mixBetas(perSample(cells, 50L), typical, 30)
    mixed$X <- alter(mixed$X)
    c(mixed, list(S = realData("ref_reinius")$S[, names(typical)]))
}
# Two arrays of each type are the reference, and the others are mixed.
acrossArrays <- function(name, typical, concentration) {
    study <- realData(name)
    arrays <- split(seq_along(study$type), study$type)[names(typical)]
    arrays <- lapply(arrays, sample)
    profiles <- vapply(arrays, function(own) {
        study$sorted[, sample(own[-(1:2)], 50L, TRUE)]
    }, study$sorted[, rep(1L, 50L)])
    known <- unlist(lapply(arrays, utils::head, 2L))
    reference <- referenceProfiles(study$sorted[, known], study$type[known])
    mixed <- mixBetas(profiles, typical, concentration)
    c(mixed, list(S = reference[, names(typical)]))
}
betas <- list(
    "Blood (Salas), by Reinius" = acrossStudies,
    "The same, compressed by a fifth" = function() {
        acrossStudies(function(x) 0.1 + 0.8 * x)
    },
    "The same, with 5% of faulty probes" = function() {
        acrossStudies(function(x) {
            faulty <- sample(nrow(x), nrow(x) %/% 20L)
            x[faulty, ] <- stats::runif(length(faulty))
            x
        })
    },
    "Blood (Houseman), by other arrays" = function() {
        acrossArrays("houseman_sorted", c(
            Gran = 0.58, T = 0.23, Mono = 0.08, NK = 0.06, B = 0.05
        ), 30)
    },
    "Breast cancer (Onuchic), by other arrays" = function() {
        acrossArrays("edec_breast_sorted", c(
            CancerEp = 0.6, Stroma = 0.22, Immune = 0.18
        ), 6)
    }
)
scoreBetas <- function(draw) {
    mixed <- draw()
    scoreShares(camGuided(mixed$X, sources = mixed$S), mixed$A)
}

report(rbind(
    meanFigures("organReference", pairs, scorePair, seq_len(6L)),
    meanFigures("missingCancer", tumours, scoreRest, seq_len(6L)),
    meanFigures("methylation", betas, scoreBetas, seq_len(6L))
), "reference")
