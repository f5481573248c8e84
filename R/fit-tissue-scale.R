# From the levels of markers to numbers of cells. A type's level over its level
# in `pure` cells is its share of the RNA, and that over its `content` of RNA
# per cell is its cells. inst/scripts/fit-cell-signal.R fits these numbers.

# What is assumed of a type that has no fitted number. The `spread` between
# studies and the `scatter` between samples are standard deviations of logs.
.unknownCell <- list(pure = 3, content = 1, spread = 1.2, scatter = 0.4)
# The markers of one list differ in level by this much, in logs.
.markerSpread <- 1.2
# Textbook compositions, and how far the mean of a cohort is from them, in logs.
.usualBlood <- rbind(
    blood = c(
        T = 22, B = 4, NK = 4.5, Monocyte = 7.5, Neutrophil = 59,
        Eosinophil = 2.5
    ),
    PBMC = c(58, 10, 11, 20, 1, 0.1)
)
.cohortSpread <- 0.3
# With a smaller share of neutrophils, blood has had its granulocytes removed.
.leastNeutrophils <- 0.2
# The cells of an organ add up to its RNA to within this, in logs, and more
# samples than these add no certainty, as they share their errors.
.sumScatter <- 0.3
.sumSamples <- 20L
# Types that hold less than this share of the RNA leave room for another.
.leastExplained <- 0.5
# The level of cell division at which a cancer cell has a content of 1.
.usualDivision <- 0.1
# In a tumour, a type that holds more than this share of the RNA is activated,
# and its markers rise faster than its cells, as collagens do.
.activatedShare <- 0.02

# The fitted numbers, a row per `group` of tissues and `source`.
.cellSignal <- function() {
    .catalogueCache$signal <- .catalogueCache$signal %||% utils::type.convert(
        .readExtdata("cell-signal.tsv"),
        as.is = TRUE
    )
}

# A row for each type of a `survey`, and last for the rest if there is one, with
# the numbers that hold in this cohort.
.scaleCells <- function(survey, signal) {
    tissue <- survey$tissue$name
    group <- if (tissue %in% signal$group) tissue else "organ"
    cells <- .signalOf(colnames(survey$levels), group, signal)
    cells$lineage <- survey$lineage
    cells$spread <- sqrt(cells$spread^2 + survey$unsure * .markerSpread^2)
    if (tissue == "blood") {
        cells <- .towardsUsualBlood(cells, survey$levels)
    } else if (!tissue %in% c("tumour", "other")) {
        cells$pure <- .addingUp(cells, survey$levels)
    }
    rbind(cells, .restOf(survey, cells, signal))
}

.signalOf <- function(sources, group, signal) {
    signal <- signal[signal$group == group, ]
    cells <- signal[match(sources, signal$source), names(.unknownCell)]
    fitted <- !is.na(cells$content)
    for (name in names(cells)) {
        cells[[name]][is.na(cells[[name]])] <- .unknownCell[[name]]
    }
    data.frame(source = sources, cells, fitted = fitted, row.names = NULL)
}

# Cancer cells share no markers, and hold more RNA the faster they divide.
.restOf <- function(survey, cells, signal) {
    isTumour <- survey$tissue$name == "tumour"
    rest <- .signalOf(if (isTumour) "Tumour" else "Other", "tumour", signal)
    rest$lineage <- if (isTumour) "parenchymal" else NA_character_
    rest$pure <- NA_real_
    rest$spread <- sqrt(rest$spread^2 + survey$unsureUnit * .markerSpread^2)
    if (isTumour) {
        division <- (survey$division %||% .usualDivision) + .faintLevel
        growth <- signal$growth[signal$source == "Tumour"]
        rest$content <- (division / .usualDivision)^growth
        return(rest)
    }
    explained <- stats::median(survey$levels %*% (1 / cells$pure))
    rest$content <- 1 / (1 - explained / .leastExplained)
    if (explained < .leastExplained) rest
}

# A study's markers are all off by a factor per type, so part of an unusual mean
# composition is error. The further off it is, the less of it can be.
.towardsUsualBlood <- function(cells, levels) {
    shares <- .cellAmounts(levels, cells)
    shares <- colMeans(prop.table(shares, 1L), na.rm = TRUE)
    isWhole <- isTRUE(shares["Neutrophil"] > .leastNeutrophils)
    # The granulocytes that stay among PBMC are unlike those of whole blood.
    unlike <- !isWhole & cells$source == "Neutrophil"
    cells$fitted[unlike] <- FALSE
    cells$spread[unlike] <- .unknownCell$spread
    usual <- .usualBlood[if (isWhole) "blood" else "PBMC", ][cells$source]
    listed <- which(!is.na(usual))
    apart <- log(shares / usual)[listed]
    error <- cells$spread[listed]^2
    real <- .cohortSpread^2 + .unknownCell$scatter^2 / nrow(levels)
    variance <- function(centre) error + real + (apart - centre)^2 / 4
    centre <- stats::weighted.mean(apart, 1 / variance(stats::median(apart)))
    shift <- (apart - centre) * error / variance(centre)
    cells$content[listed] <- cells$content[listed] * exp(shift)
    cells
}

# The likeliest levels in pure cells, given that an organ's cells add up to all
# its RNA in every sample. A faint type is not blown up to fill a gap.
.addingUp <- function(cells, levels) {
    rna <- .scaleColumns(levels, 1 / cells$pure) + .Machine$double.eps
    weight <- min(nrow(rna), .sumSamples) / nrow(rna) / .sumScatter^2
    misfit <- function(shift) {
        weight * sum(log(rna %*% exp(shift))^2) + sum((shift / cells$spread)^2)
    }
    best <- stats::optim(
        numeric(ncol(rna)), misfit,
        method = "L-BFGS-B", upper = cells$spread / 2
    )
    cells$pure / exp(best$par)
}

# Samples by sources, in cells per unit of level. The rest's RNA falls as that
# of the types rises, but noise in their markers never takes all of it.
.cellAmounts <- function(levels, cells) {
    listed <- !is.na(cells$pure)
    rna <- .scaleColumns(levels, 1 / cells$pure[listed])
    rest <- if (!all(listed)) 1 / (1 + rowSums(rna))
    if ("Tumour" %in% cells$source) {
        rna <- .activatedShare * log1p(rna / .activatedShare)
    }
    amounts <- .scaleColumns(cbind(rna, rest), 1 / cells$content)
    `colnames<-`(amounts, cells$source)
}
