# Fits the numbers in inst/extdata/cell-signal.tsv, by which camTissue() turns
# levels of markers into cells. Run it from the package's root, with conemix
# installed and CONEMIX_DATA set, after a change to the blood or tumour markers.
#
# Levels in pure cells: sorted blood cells (Linsley et al. 2014) and single
# cells of colorectal tumours (Lee et al. 2020). Cytometry of blood: Whiting et
# al. 2015, Mao et al. 2019, Newman et al. 2019 and Monaco et al. 2019. Tumours:
# the TCGA Research Network, with the purity of Taylor et al. 2018 and the
# leukocytes of Thorsson et al. 2018.

internal <- asNamespace("conemix")
bloodStudies <- c(
    "sdy420_pbmc", "plier_blood", "gse127813_blood", "gse107011_lineages"
)
tumourStudies <- c("tcga_acc", "tcga_crc", "tcga_uvm")

# Three cohorts cannot tell nine types apart, so each starts from its rough RNA
# content beside a cancer cell (model-labelled), and may be off by this spread.
roughContent <- c(
    T = 1 / 8, B = 1 / 8, NK = 1 / 8, Neutrophil = 1 / 8, Mast = 1 / 4,
    Plasma = 1 / 2, Macrophage = 1 / 2, Fibroblast = 1 / 2, Endothelial = 1 / 2
)
roughSpread <- 0.7

readStudy <- function(name) {
    readRDS(file.path(Sys.getenv("CONEMIX_DATA"), paste0(name, ".rds")))
}

asData <- function(x) {
    suppressMessages(internal$.readMixtures(x, minSamples = 1L))
}

surveyed <- function(name, tissue) {
    study <- readStudy(name)
    data <- asData(study$X)
    survey <- internal$.surveyTissue(data, tissue)
    list(survey = survey, truth = study$A[data$distinct, ])
}

pureLevels <- function() {
    blood <- apply(readStudy("gse60424_donors")$profiles, c(1L, 3L), mean)
    solid <- apply(readStudy("lee_crc_profiles")$profiles, c(1L, 3L), mean)
    profiles <- list(
        T = blood[, c("CD4", "CD8")] %*% c(2, 1), B = blood[, "B"],
        NK = blood[, "NK"], Monocyte = blood[, "Monocytes"],
        Neutrophil = blood[, "Neutrophils"], Plasma = solid[, "Plasma"],
        Macrophage = solid[, "Myeloid"], Fibroblast = solid[, "Fibroblast"],
        Endothelial = solid[, "Endothelial"]
    )
    vapply(names(profiles), function(type) {
        tissue <- if (type == "Monocyte") "blood" else "tumour"
        data <- asData(as.matrix(profiles[[type]]))
        suppressWarnings(internal$.surveyTissue(data, tissue))$levels[, type]
    }, numeric(1))
}

signalRows <- function(group, content, pure, spread, scatter, growth = NA) {
    data.frame(
        group,
        source = names(content), pure = unname(pure[names(content)]),
        content = unname(content), spread, scatter, growth
    )
}

# In logs, a type's content is its mean ratio of RNA to cells, over the studies.
fitBlood <- function(studies, pure) {
    types <- c("T", "B", "NK", "Monocyte", "Neutrophil")
    ratios <- lapply(studies, function(study) {
        own <- colnames(study$truth)
        rna <- prop.table(t(t(study$survey$levels[, own]) / pure[own]), 1L)
        logs <- log((rna + 0.005) / (study$truth + 0.005))
        mean <- log(colMeans(rna) / colMeans(study$truth))[types]
        rbind(mean = mean - mean(mean[1:4]), sd = apply(logs, 2L, sd)[types])
    })
    means <- sapply(ratios, function(own) own["mean", ])
    content <- stats::setNames(rowMeans(means, na.rm = TRUE), types)
    df <- sum(!is.na(means)) - length(types) - length(studies) + 1L
    spread <- sqrt(sum((means - content)^2, na.rm = TRUE) / df)
    scatter <- rowMeans(sapply(ratios, function(own) own["sd", ]), na.rm = TRUE)
    signalRows("blood", exp(content), pure, spread, unname(scatter))
}

# Purity and leukocytes, less their measurements.
tumourErrors <- function(study, signal) {
    cells <- internal$.scaleCells(study$survey, signal)
    shares <- prop.table(internal$.cellAmounts(study$survey$levels, cells), 1L)
    immune <- rowSums(shares[, cells$lineage == "immune", drop = FALSE])
    cbind(shares[, "Tumour"], immune) - study$truth
}

# Penalised least squares, by Gauss-Newton steps. The parameters are a log
# factor for each type, one for them all, and the power of cell division, which
# three cohorts are hardly allowed to move. The spread and scatter of the cancer
# cells are set, not fitted: with them, intervals hold most of these cohorts'
# purities.
fitTumours <- function(studies, pure) {
    n <- length(roughContent)
    signalAt <- function(p) {
        content <- roughContent * exp(p[seq_len(n)] + p[[n + 1L]])
        rbind(
            signalRows("tumour", content, pure, roughSpread, NA),
            signalRows("tumour", c(Tumour = 1), pure, 0.35, 0.25, p[[n + 2L]])
        )
    }
    # The samples of a study share their errors, and so count as 16.
    residuals <- function(p) {
        errors <- lapply(studies, function(study) {
            errors <- tumourErrors(study, signalAt(p)) / 0.1
            errors * sqrt(16 / nrow(errors))
        })
        c(unlist(errors), p / c(rep(roughSpread, n), 2, 0.1))
    }
    p <- numeric(n + 2L)
    for (step in seq_len(6L)) {
        now <- residuals(p)
        slopes <- apply(diag(1e-4, n + 2L), 2L, function(h) residuals(p + h))
        p <- p - qr.solve((slopes - now) / 1e-4, now)
    }
    signalAt(p)
}

# No organ with counted cells was at hand, so there only levels are known.
forOrgans <- function(pure) {
    signalRows("organ", NA * pure, pure, roughSpread, NA)
}

if (sys.nframe() == 0L) {
    pure <- pureLevels()
    signal <- rbind(
        fitBlood(lapply(bloodStudies, surveyed, "blood"), pure),
        fitTumours(lapply(tumourStudies, surveyed, "tumour"), pure),
        forOrgans(pure[names(pure) != "Monocyte"])
    )
    signal[-(1:2)] <- signif(signal[-(1:2)], 2L)
    utils::write.table(signal, "inst/extdata/cell-signal.tsv",
        sep = "\t", quote = FALSE, row.names = FALSE
    )
}
