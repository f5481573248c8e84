# Fits the numbers in inst/extdata/cell-signal.tsv, by which camTissue() turns
# levels of markers into cells. Run it from the package's root, with conemix
# installed and CONEMIX_DATA set, after a change to the markers. ?camTissue
# credits the studies.

internal <- asNamespace("conemix")
catalogue <- internal$.catalogueSources()
catalogue <- catalogue[!is.na(catalogue$lineage), ]

bloodStudies <- c(
    "sdy420_fine", "plier_fine", "gse127813_fine", "gse107011_fine",
    "sdy67_fine", "cmipb2020_pbmc", "gse65133_pbmc"
)
tumourStudies <- paste0(
    "tcga_", c("acc", "crc", "uvm", "ucs", "luad", "kirc", "prad")
)
sortedStudies <- c(
    paste0(
        c("hpa", "blueprint", "corces", "adipose", "zhang_brain"), "_sorted"
    ),
    paste0(c(
        "adams_lung", "baron_pancreas", "li_kidney", "litvinukova_heart",
        "demicheli_muscle", "xing_lung", "tirosh_melanoma"
    ), "_means"),
    "darmanis_cortex_cells"
)

# The studies' labels for cells that the catalogue calls otherwise.
catalogueNames <- c(
    AT1 = "Alveolar type 1", AT2 = "Alveolar type 2", Basal = "Airway basal",
    Secretory = "Club", Intercalated = "Intercalated cell",
    Principal = "Principal cell", Satellite = "Satellite cell",
    Erythroid = "Erythroblast"
)
# Measured types that the catalogue lacks, and the type that they are a part of.
otherParents <- c(
    `Gamma-delta T` = "T", MAIT = "CD8 T", `Intermediate monocyte` = "Monocyte"
)

# For types that no study has sorted: a healthy organ of the Human Protein
# Atlas, and the type's rough share of its RNA (model-labelled).
inOrgans <- utils::read.csv(strip.white = TRUE, text = "
    source, organ, share
    Acinar, Pancreas, 0.9
    Adrenocortical, Adrenal, 0.7
    Basal epithelial, Oesophagus, 0.25
    Basal keratinocyte, Skin, 0.3
    Chief, Stomach, 0.03
    Chromaffin, Adrenal, 0.1
    Enterocyte, Colon, 0.45
    Excitatory neuron, Cortex, 0.4
    Fast muscle fibre, Skeletal muscle, 0.55
    Foveolar, Stomach, 0.7
    Goblet, Colon, 0.2
    Hepatocyte, Liver, 0.85
    Myelocyte, Bone marrow, 0.6
    Paneth, Small intestine, 0.05
    Prostate luminal, Prostate, 0.45
    Salivary acinar, Salivary gland, 0.8
    Slow muscle fibre, Skeletal muscle, 0.35
    Spermatid, Testis, 0.35
    Spermatocyte, Testis, 0.35
    Squamous, Oesophagus, 0.4
    Suprabasal keratinocyte, Skin, 0.45
    Thyroid follicular, Thyroid, 0.8
    Trophoblast, Placenta, 0.4
")

# Seven cohorts cannot tell eleven types apart, so each starts from its rough
# RNA content beside a cancer cell (model-labelled), and may be off by this
# spread.
roughContent <- c(
    T = 1 / 8, B = 1 / 8, NK = 1 / 8, Neutrophil = 1 / 8, Mast = 1 / 4,
    Dendritic = 1 / 4, Plasma = 1 / 2, Macrophage = 1 / 2, Fibroblast = 1 / 2,
    Endothelial = 1 / 2, `Smooth muscle` = 1 / 2
)
roughSpread <- 0.7

readStudy <- function(name) {
    readRDS(file.path(Sys.getenv("CONEMIX_DATA"), paste0(name, ".rds")))
}

# The `levels` of the `types` in the columns of `x`, and the table of `cells`.
measured <- function(x, types, form = "organ") {
    data <- suppressWarnings(suppressMessages(
        internal$.readMixtures(x, minSamples = 1L, valueType = "linear")
    ))
    found <- internal$.measureTypes(
        types, internal$.surveyTissue(data), data, form
    )
    found$levels <- sweep(
        found$levels, 2L, utils::head(found$cells$bias, -1L), "/"
    )
    found
}

# A label, and all the types that it is a part of.
ancestry <- function(label) {
    parents <- c(
        stats::setNames(catalogue$parent, catalogue$source), otherParents
    )
    if (!is.na(label)) c(label, ancestry(unname(parents[label])))
}

# Whether each of the `labels` (rows) is one of the `sources`, or a part of it.
membership <- function(labels, sources) {
    renamed <- labels %in% names(catalogueNames)
    labels[renamed] <- catalogueNames[labels[renamed]]
    do.call(rbind, lapply(labels, function(label) sources %in% ancestry(label)))
}

levelIn <- function(profile, source) {
    type <- catalogue[catalogue$source == source, ]
    tryCatch(
        measured(cbind(profile), type)$levels[[1L]],
        conemix_tissue_error = function(unmeasured) NA_real_
    )
}

# A row per study and type, with its level in pure cells.
pureLevels <- function() {
    sorted <- lapply(sortedStudies, function(name) {
        study <- readStudy(name)
        member <- membership(study$type, catalogue$source)
        held <- which(colSums(member) > 0)
        profiles <- prop.table(study$S, 2L) %*% member[, held]
        data.frame(
            study = name, source = catalogue$source[held],
            level = vapply(seq_along(held), function(j) {
                levelIn(profiles[, j], catalogue$source[held[[j]]])
            }, numeric(1))
        )
    })
    organs <- readStudy("hpa_tissues")
    level <- mapply(function(source, organ) {
        levelIn(organs$S[, organs$type == organ], source)
    }, inOrgans$source, inOrgans$organ)
    stats::na.omit(do.call(rbind, c(sorted, list(data.frame(
        study = "hpa_tissues", source = inOrgans$source,
        level = level / inOrgans$share
    )))))
}

signalRows <- function(form, source, pure = NA, content = NA, spread = NA,
    scatter = NA) {
    data.frame(form, source, pure, content, spread, scatter, row.names = NULL)
}

# The median over the studies. Their spread is pooled with one study's worth of
# what is assumed of an unknown type. The levels of an organ's own cells vary
# widely and rest on few studies, so there that assumption counts as two more.
fitPure <- function(levels) {
    logs <- split(
        log(levels$level), factor(levels$source, catalogue$source), TRUE
    )
    spread <- vapply(logs, function(own) {
        squares <- sum((own - stats::median(own))^2)
        sqrt((internal$.unknownCell$spread^2 + squares) / length(own))
    }, numeric(1))
    lineage <- catalogue$lineage[match(names(logs), catalogue$source)]
    prior <- 2 * (lineage != "immune")
    pure <- exp((lengths(logs) * vapply(logs, stats::median, numeric(1)) +
        prior * log(internal$.unknownCell$pure)) / (lengths(logs) + prior))
    signalRows("organ", names(logs), pure, spread = spread)
}

surveyed <- function(name, tissue) {
    study <- readStudy(name)
    c(
        measured(study$X, internal$.typesOf(tissue), tissue),
        list(truth = study$A)
    )
}

withSignal <- function(study, form, signal) {
    cbind(study$cells, internal$.signalOf(study$cells$source, form, signal))
}

# For each type that a study counted, against its siblings: the log of its mean
# ratio of RNA to cells, and the scatter of that ratio between samples. Counts
# of Tregs follow no marker, and the few neutrophils in PBMC are unlike the
# others.
bloodRatios <- function(study, pure) {
    cells <- withSignal(study, "blood", pure)
    rna <- internal$.cellAmounts(study$levels, cells, "blood")
    member <- membership(colnames(study$truth), cells$source)
    truth <- study$truth %*% member
    counted <- colSums(member) > 0 & cells$measured & cells$source != "Treg" &
        (cells$source != "Neutrophil" | colMeans(truth) > 0.2)
    groups <- split(which(counted), internal$.blankIfNA(cells$parent[counted]))
    do.call(rbind, lapply(groups[lengths(groups) > 1L], function(own) {
        shares <- lapply(list(rna[, own], truth[, own]), prop.table, 1L)
        means <- lapply(shares, colMeans, na.rm = TRUE)
        logs <- log(shares[[1L]] + means[[1L]][col(shares[[1L]])] / 10) -
            log(shares[[2L]] + means[[2L]][col(shares[[2L]])] / 10)
        ratio <- log(means[[1L]] / means[[2L]])
        # The lymphocytes and monocytes are in every study.
        common <- !is.na(cells$parent[own]) | (cells$usual[own] > 5) %in% TRUE
        data.frame(
            source = cells$source[own], ratio = ratio - mean(ratio[common]),
            scatter = apply(logs, 2L, stats::sd, na.rm = TRUE)
        )
    }))
}

# A type's content is its mean ratio over the studies. Its spread is its error
# with each study left out, pooled with three studies' worth of the usual error.
fitBlood <- function(studies, pure) {
    ratios <- do.call(rbind, lapply(studies, bloodRatios, pure))
    source <- factor(ratios$source, intersect(catalogue$source, ratios$source))
    byType <- function(x, how) as.vector(tapply(x, source, how))
    n <- as.vector(table(source))
    off <- (ratios$ratio - stats::ave(ratios$ratio, source)) *
        (n / (n - 1))[source]
    usual <- mean(off^2, na.rm = TRUE)
    squares <- byType(
        replace(off^2, is.na(off), internal$.unknownCell$spread^2), sum
    )
    signalRows("blood", levels(source),
        content = exp(byType(ratios$ratio, mean)),
        spread = sqrt((squares + 3 * usual) / (n + 3)),
        scatter = byType(ratios$scatter, mean)
    )
}

# Purity and leukocytes.
tumourShares <- function(study, signal) {
    cells <- withSignal(study, "tumour", signal)
    amounts <- internal$.cellAmounts(study$levels, cells, "tumour")
    main <- is.na(cells$parent)
    sums <- cbind(cells$source == "Tumour", main & cells$lineage == "immune")
    amounts %*% sums / rowSums(amounts[, main])
}

# Penalised least squares, by Gauss-Newton steps. The parameters are a log
# factor for each type, and one for them all.
fitContents <- function(studies, pure) {
    n <- length(roughContent)
    signalAt <- function(p) {
        content <- roughContent * exp(p[seq_len(n)] + p[[n + 1L]])
        signalRows("tumour", names(content), NA, content, roughSpread)
    }
    # The samples of a study share their errors, and so count as 8.
    residuals <- function(p) {
        signal <- rbind(pure, signalAt(p))
        errors <- lapply(studies, function(study) {
            errors <- tumourShares(study, signal) - study$truth
            sweep(errors, 2L, c(0.15, 0.055), "/") * sqrt(8 / nrow(errors))
        })
        c(unlist(errors), p / c(rep(roughSpread, n), 2))
    }
    p <- numeric(n + 1L)
    for (step in seq_len(6L)) {
        now <- residuals(p)
        slopes <- apply(diag(1e-4, n + 1L), 2L, function(h) residuals(p + h))
        p <- p - qr.solve((slopes - now) / 1e-4, now)
    }
    signalAt(p)
}

# The spread and the scatter of the cancer cells are the errors in the log odds
# of purity, with each study left out.
fitTumours <- function(studies, pure) {
    odds <- function(share) stats::qlogis(pmin(pmax(share, 0.02), 0.98))
    errors <- lapply(seq_along(studies), function(i) {
        signal <- rbind(pure, fitContents(studies[-i], pure))
        odds(tumourShares(studies[[i]], signal)[, 1L]) -
            odds(studies[[i]]$truth[, 1L])
    })
    rbind(fitContents(studies, pure), signalRows("tumour", "Tumour",
        content = 1, spread = sqrt(mean(vapply(errors, mean, 0)^2)),
        scatter = mean(vapply(errors, stats::mad, 0))
    ))
}

if (sys.nframe() == 0L) {
    pure <- fitPure(pureLevels())
    signal <- rbind(
        fitBlood(lapply(bloodStudies, surveyed, "blood"), pure),
        fitTumours(lapply(tumourStudies, surveyed, "tumour"), pure), pure
    )
    signal[-(1:2)] <- signif(signal[-(1:2)], 2L)
    utils::write.table(signal, "inst/extdata/cell-signal.tsv",
        sep = "\t", quote = FALSE, row.names = FALSE, na = ""
    )
}
