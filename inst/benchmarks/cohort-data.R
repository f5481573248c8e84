# The cohorts that several benchmarks share. Needs common.R.

# Textbook markers, model-labelled, and not chosen by how well they score here.
lineageMarkers <- list(
    T = c(
        "CD3D", "CD3E", "CD3G", "CD2", "CD5", "CD28", "IL7R", "ITK", "TRAT1",
        "THEMIS", "CD40LG", "LEF1", "TCF7", "CAMK4"
    ),
    B = c(
        "MS4A1", "CD19", "CD22", "CD79A", "CD79B", "PAX5", "BLK", "BANK1",
        "FCRL1", "FCRL2", "FCRLA", "EBF1", "TCL1A"
    ),
    NK = c(
        "KLRF1", "KLRD1", "KLRC1", "NCR1", "NCAM1", "GNLY", "PRF1", "GZMB",
        "SH2D1B", "FGFBP2", "SPON2", "S1PR5"
    ),
    Monocyte = c(
        "CD14", "CD163", "CD68", "CD86", "CSF1R", "FCN1", "LYZ", "VCAN", "MAFB",
        "MS4A6A", "CPVL", "CST3"
    ),
    Neutrophil = c(
        "FCGR3B", "CXCR1", "CXCR2", "CSF3R", "MME", "ALPL", "MMP25", "KCNJ15",
        "CMTM2", "TNFRSF10C", "ADGRG3", "MGAM"
    ),
    Astro = c(
        "AQP4", "GFAP", "ALDH1L1", "SLC1A2", "SLC1A3", "GJA1", "SOX9", "FGFR3",
        "AGT", "GLI3", "ETNPPL"
    ),
    Endo = c(
        "CLDN5", "VWF", "FLT1", "PECAM1", "CDH5", "ABCB1", "ESAM", "TEK", "ERG",
        "MECOM", "ATP10A"
    ),
    Micro = c(
        "P2RY12", "CX3CR1", "CSF1R", "C1QA", "C1QB", "C3", "CD74", "PTPRC",
        "TYROBP", "DOCK8", "APBB1IP"
    )
)

# Genes x draws x types, with CD4 and CD8 cells pooled two to one as T cells.
bloodProfiles <- function(field = "profiles20") {
    sorted <- realData("gse60424_donors")[[field]]
    types <- c(
        Neutrophil = "Neutrophils", T = "CD4", Monocyte = "Monocytes", B = "B",
        NK = "NK"
    )
    types <- types[types %in% dimnames(sorted)[[3L]]]
    pooled <- sorted[, , types]
    dimnames(pooled)[[3L]] <- names(types)
    pooled[, , "T"] <- pooled[, , "T"] * 2 / 3 + sorted[, , "CD8"] / 3
    pooled
}

# One sample per donor, from that donor's own profiles. The shares are Dirichlet
# around `typical`, and the noise is 5%.
donorMixtures <- function(profiles, typical, concentration = 15) {
    nDonors <- dim(profiles)[[2L]]
    shares <- prop.table(t(replicate(nDonors, {
        stats::rgamma(length(typical), concentration * typical)
    })), 1L)
    dimnames(shares) <- dimnames(profiles)[-1L]
    x <- rowSums(sweep(profiles, c(2L, 3L), shares, "*"), dims = 2L)
    detected <- rowSums(x) > 0
    noise <- stats::rlnorm(sum(detected) * nDonors, sdlog = 0.05)
    list(
        X = x[detected, ] * noise, A = shares,
        profiles = profiles[detected, , ]
    )
}

# Four cohorts with measured cell counts, and two mixed from sorted cells.
cohorts <- function(seed = 1L) {
    counted <- c(
        "sdy420_pbmc", "plier_blood", "gse127813_blood", "gse107011_lineages"
    )
    sets <- withr::with_seed(seed, c(
        lapply(stats::setNames(nm = counted), realData),
        list(
            blood_donors = donorMixtures(
                bloodProfiles(), c(0.5, 0.28, 0.14, 0.08)
            ),
            cortex_donors = donorMixtures(
                realData("velmeshev_cortex")$profiles, c(0.5, 0.2, 0.3)
            )
        )
    ))
    lapply(sets, function(set) {
        own <- lineageMarkers[colnames(set$A)]
        set$markers <- lapply(own, intersect, rownames(set$X))
        set
    })
}

donorsOf <- function(name, typical, renamed = names(typical)) {
    function() {
        profiles <- realData(name)$profiles[, , names(typical)]
        dimnames(profiles)[[3L]] <- renamed
        donorMixtures(profiles, typical)
    }
}

# Each of these draws mixtures of an organ's cells.
organs <- list(
    cortex_donors = donorsOf(
        "velmeshev_cortex", c(Astro = 0.5, Endo = 0.2, Micro = 0.3)
    ),
    colon_donors = donorsOf("lee_crc_profiles", c(
        B = 0.1, Plasma = 0.1, T = 0.25, Myeloid = 0.2, Endothelial = 0.1,
        Fibroblast = 0.25
    ), c("B", "Plasma", "T", "Macrophage", "Endothelial", "Fibroblast")),
    heart_donors = donorsOf(
        "kuppe_heart", c(CM = 0.5, Endo = 0.25, Fib = 0.25),
        c("Cardiomyocyte", "Endothelial", "Fibroblast")
    ),
    kidney_donors = donorsOf("kpmp_kidney_nuclei", c(
        `Proximal tubule` = 0.3, `Loop of Henle` = 0.25, Intercalated = 0.1,
        Endothelial = 0.15, Principal = 0.1, Fibroblast = 0.1
    )),
    music2_islets = function() realData("music2_islets")
)
