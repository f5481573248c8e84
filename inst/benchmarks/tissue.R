# Named cell types from the matrix alone, each cohort with numbers fitted to the
# other cohorts.
source("inst/benchmarks/common.R")
source("inst/benchmarks/cohort-data.R")
fitting <- new.env()
sys.source("inst/scripts/fit-cell-signal.R", fitting)
pureLevels <- fitting$pureLevels()
pure <- fitting$fitPure(pureLevels)
blood <- lapply(fitting$bloodStudies, fitting$surveyed, "blood")
tumours <- lapply(fitting$tumourStudies, fitting$surveyed, "tumour")

# camTissue(), with `signal` in the place of the numbers that it ships with.
fitWith <- function(signal, ...) {
    cache <- conemix:::.catalogueCache
    shipped <- conemix:::.cellSignal()
    on.exit(cache$signal <- shipped)
    cache$signal <- rbind(signal, shipped[!shipped$form %in% signal$form, ])
    suppressWarnings(suppressMessages(camTissue(...)), "conemix_warning")
}

# The shares of the `types`, each with its subtypes.
summed <- function(shares, types) {
    member <- fitting$membership(colnames(shares), types)
    `colnames<-`(shares %*% member, types)
}

bloodTypes <- list(
    blood = c("T", "B", "NK", "Monocyte", "Neutrophil"),
    cd4AndCd8 = c("CD4 T", "CD8 T"),
    finerTypes = with(cellMarkers("blood", 3), unique(source[detail == 3]))
)

# Shares are taken of those main types that were counted.
scoreBlood <- function(name, i) {
    set <- realData(name)
    signal <- fitting$fitBlood(blood[-i], pure)
    counted <- lapply(bloodTypes, function(types) {
        types[colSums(summed(set$A, types)) > 0]
    })
    do.call(rbind, lapply(which(lengths(counted) > 1L), function(detail) {
        of <- function(shares) {
            summed(shares, counted[[detail]]) /
                rowSums(summed(shares, counted$blood))
        }
        shares <- mixingProportions(fitWith(signal, set$X, detail = detail))
        figures(
            names(counted)[[detail]], name, agreement(of(shares), of(set$A))
        )
    }))
}

scoreTumour <- function(name, i) {
    set <- realData(name)
    fit <- fitWith(fitting$fitTumours(tumours[-i], pure), set$X, "tumour")
    shares <- mixingProportions(fit)
    immune <- rowSums(shares[, sourceTable(fit)$lineage == "immune"])
    bounds <- withr::with_seed(1, proportionIntervals(fit))
    bounds <- bounds[bounds$source == "Tumour", ]
    purity <- set$A[, "tumour"]
    rbind(
        figures("purity", name, c(
            agreement(shares[, "Tumour"], purity),
            coverage = mean(purity >= bounds$lower & purity <= bounds$upper),
            width = mean(bounds$upper - bounds$lower)
        )),
        figures("leukocytes", name, agreement(immune, set$A[, "leukocyte"]))
    )
}

# Each sample has one patient's cancer cells and the study's mean infiltrate.
# The slope is that of a type's log ratio to the cancer cells, and should be 1.
scoreInfiltrate <- function(name) {
    study <- realData(name)
    typical <- c(
        Tumour = 0.55, T = 0.14, B = 0.04, Macrophage = 0.1, Fibroblast = 0.12,
        Endothelial = 0.05
    )
    cells <- prop.table(study$S, 2L)
    member <- prop.table(fitting$membership(study$type, names(typical)), 2L)
    profiles <- aperm(replicate(40L, cells %*% member), c(1L, 3L, 2L))
    profiles[, , 1L] <- cells[, sample(which(member[, 1L] > 0), 40L, TRUE)]
    dimnames(profiles)[2:3] <- list(seq_len(40L), names(typical))
    mixed <- donorMixtures(1e6 * profiles, typical, concentration = 20)
    signal <- fitting$fitPure(pureLevels[pureLevels$study != name, ])
    shares <- mixingProportions(fitWith(signal, mixed$X, "tumour"))
    shares <- shares[, names(typical)]
    ratios <- function(x) log((x[, -1L] + 1e-3) / x[, 1L])
    truth <- ratios(mixed$A)
    c(
        r = agreement(shares[, -1L], mixed$A[, -1L])[["r"]],
        slope = mean(diag(cov(ratios(shares), truth)) / diag(cov(truth)))
    )
}

# Among the mixed types, which are the first whose names start alike.
scoreOrgan <- function(mix) {
    mixed <- mix()
    shares <- cbind(mixingProportions(camTissue(mixed$X)), absent = 0) + 1e-12
    columns <- pmatch(colnames(mixed$A), colnames(shares), ncol(shares), TRUE)
    agreement(prop.table(shares[, columns], 1L), mixed$A)
}

scoreHealthy <- function(name) {
    study <- realData(name)
    called <- vapply(which(!startsWith(study$type, "Cells")), function(j) {
        sampleTable(fitWith(NULL, study$S[, j, drop = FALSE]))$tissue
    }, character(1))
    figures("healthy", name, c(
        profiles = length(called), takenForTumours = sum(called == "tumour")
    ))
}

mixedTumours <- c("xing_lung_means", "tirosh_melanoma_means")
healthy <- c("hpa_tissues", "bodymap_tissues", "brawand_tissues")
report(do.call(rbind, c(
    Map(scoreBlood, fitting$bloodStudies, seq_along(blood)),
    parallel::mcMap(scoreTumour, fitting$tumourStudies, seq_along(tumours)),
    list(
        meanFigures(
            "infiltrate", setNames(nm = mixedTumours), scoreInfiltrate
        ),
        meanFigures("organs", organs, scoreOrgan, seq_len(10L))
    ),
    lapply(healthy, scoreHealthy)
)), "tissue")
