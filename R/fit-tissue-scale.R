# From the levels of markers to numbers of cells. A type's level over its level
# in `pure` cells is its share of the RNA, and that over its `content` of RNA
# per cell is its cells. Subtypes divide their parent in the same proportions.
# inst/scripts/fit-cell-signal.R fits these numbers.

# What is assumed of a type that has no fitted number. The `spread` between
# studies and the `scatter` between samples are standard deviations of logs.
.unknownCell <- list(pure = 3, content = 1, spread = 1.2, scatter = 0.4)
# A blood cohort's mean composition is this far from the usual one, in logs.
.cohortSpread <- 0.25
# The cells of an organ add up to its RNA to within this, in logs, and more
# samples than these add no certainty, as they share their errors.
.sumScatter <- 0.3
.sumSamples <- 20L
# The rest is the RNA that the listed types leave of the share `explained`, with
# a `bend` of this width at zero. Where all main types are listed, their sum
# varies with the platform, and only a clear gap is a rest. Elsewhere the rest
# is most of the sample, and errors in the markers must not take all of it.
.restRules <- rbind(
    explained = c(blood = 0.3, organ = 0.5, tumour = 1, other = 1),
    bend = c(0.1, 0.1, 0.48, 0.48)
)
# A smaller rest is none.
.leastRest <- 1e-4

# The fitted numbers, a row per `form` of tissue and `source`.
.cellSignal <- function() {
    .catalogueCache$signal <- .catalogueCache$signal %||%
        .readExtdata("cell-signal.tsv")
}

# Those of some `sources`, and whether each was `checked` against counts of
# cells. A level in pure cells that a form lacks is that of the organs.
.signalOf <- function(sources, form, signal = .cellSignal()) {
    keys <- paste(signal$form, signal$source)
    rowsOf <- function(form) match(paste(form, sources), keys)
    orElse <- function(x, other) ifelse(is.na(x), other, x)
    cells <- as.list(signal[rowsOf(form), names(.unknownCell)])
    cells$pure <- orElse(cells$pure, signal$pure[rowsOf("organ")])
    checked <- !is.na(cells$spread) & !is.na(cells$content)
    list2DF(c(Map(orElse, cells, .unknownCell), list(checked = checked)))
}

# The `cells` with the numbers that hold in the cohort of these `levels`.
.scaleCells <- function(cells, levels, form, isHuman) {
    levels <- .filledRows(levels)
    if (form == "organ") {
        main <- which(is.na(cells$parent[-nrow(cells)]))
        cells$pure[main] <- .addingUp(
            cells[main, ], levels[, main, drop = FALSE]
        )
    } else if (form == "blood" && isHuman) {
        amounts <- prop.table(.cellAmounts(levels, cells, form), 1L)
        listed <- which(!is.na(cells$usual) & cells$measured)
        for (own in split(listed, .blankIfNA(cells$parent[listed]))) {
            shift <- .shiftToUsual(cells[own, ], amounts[, own, drop = FALSE])
            cells$content[own] <- cells$content[own] * exp(shift)
        }
    }
    cells
}

# A study's markers are all off by a factor per type, so part of an unusual mean
# composition of sibling types is error. The further off it is, the less of it
# can be. Granulocytes have no usual share, so whole blood and PBMC are alike.
.shiftToUsual <- function(cells, amounts) {
    shares <- colMeans(prop.table(amounts + .Machine$double.eps, 1L))
    apart <- log(shares / cells$usual)
    error <- cells$spread^2
    real <- .cohortSpread^2 + .unknownCell$scatter^2 / nrow(amounts)
    variance <- function(centre) error + real + (apart - centre)^2 / 4
    centre <- stats::weighted.mean(apart, 1 / variance(stats::median(apart)))
    shift <- (apart - centre) * error / variance(centre)
    # Their total stays as it is.
    shift + log(sum(shares * exp(-shift)))
}

# The likeliest levels in pure cells, given that an organ's cells add up to all
# its RNA in every sample. No type is raised to fill a gap, which is the rest.
.addingUp <- function(cells, levels) {
    rna <- .scaleColumns(levels, 1 / cells$pure) + .Machine$double.eps
    weight <- min(nrow(rna), .sumSamples) / nrow(rna) / .sumScatter^2
    misfit <- function(shift) {
        weight * sum(log(rna %*% exp(shift))^2) + sum((shift / cells$spread)^2)
    }
    best <- stats::optim(
        numeric(ncol(rna)), misfit,
        method = "L-BFGS-B", upper = 0
    )
    cells$pure / exp(best$par)
}

# Samples by `cells`, in cells per unit of RNA. The last of them is the rest,
# which has no column of `levels`.
.cellAmounts <- function(levels, cells, form) {
    listed <- seq_len(ncol(levels))
    rna <- .scaleColumns(levels, 1 / cells$pure[listed])
    main <- is.na(cells$parent)
    explained <- rowSums(rna[, main[listed], drop = FALSE])
    left <- 1 - explained / .restRules["explained", form]
    bend <- .restRules["bend", form]
    rest <- pmax(bend * log1p(exp(left / bend)) - .leastRest, 0)
    total <- rowSums(cbind(rna, rest)[, main, drop = FALSE])
    amounts <- .scaleColumns(cbind(rna, rest), 1 / cells$content) / total
    for (parent in intersect(cells$source, cells$parent)) {
        own <- which(cells$parent %in% parent)
        amounts[, own] <- amounts[, cells$source == parent] *
            .splitAmong(cells[own, ], levels[, own, drop = FALSE])
    }
    amounts
}

# The shares of sibling `cells` in their parent. One whose markers were not
# measured keeps its usual share, and so do all where no marker shows.
.splitAmong <- function(cells, levels) {
    usual <- prop.table(replace(cells$usual, is.na(cells$usual), 1))
    parts <- .scaleColumns(
        levels + .faintLevel, cells$measured / cells$pure / cells$content
    )
    parts <- parts / pmax(rowSums(parts), .Machine$double.xmin)
    parts * sum(usual[cells$measured]) +
        rep(usual * !cells$measured, each = nrow(levels))
}

# The same for a result of format 3, whose numbers were fitted to this rule.
.formerCellAmounts <- function(levels, cells, form) {
    rna <- .scaleColumns(levels, 1 / cells$pure[seq_len(ncol(levels))])
    rest <- if (nrow(cells) > ncol(rna)) 1 / (1 + rowSums(rna))
    if ("Tumour" %in% cells$source) rna <- 0.02 * log1p(rna / 0.02)
    .scaleColumns(cbind(rna, rest), 1 / cells$content)
}
