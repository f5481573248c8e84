# Which tissue each sample looks like, judged by that sample alone.

# A sample is of no listed tissue if the cells by which each is recognised hold
# less than this part of their least share.
.leastEvidence <- 0.25
# Stray signal in the markers of stromal cells, relative to that of blood cells.
.stromaInBlood <- 0.05
# The level of cell division that a tissue can reach whose cells are not listed.
.restingDivision <- 0.035
# A sample is unlike a tissue if another one scores this many times higher.
.clearlyBetter <- 2

# What the data show before any tissue is assumed: the `yardstick`; the
# catalogue's `geneRows`; the samples' `background`; the `scores` of
# .tissueScores(); and whether the values look like those `ofProteins`.
.surveyTissue <- function(data) {
    geneRows <- .geneRows(data)
    yardstick <- .yardstick(data, geneRows)
    rows <- geneRows[!is.na(geneRows)]
    found <- .readLevels(.rowReader(data), rows, yardstick)
    sources <- .catalogueSources()
    filled <- .zeroFilled(.fillWithRowMeans(found$levels))
    # Some markers are found in other tissues too, so the dimmer third decides.
    levels <- vapply(sources$markers, function(genes) {
        at <- which(names(rows) %in% genes)
        if (length(at) < .fewestMarkers) {
            return(0 * found$background)
        }
        # A type whose genes are missing more often than housekeeping genes was
        # filtered out for being absent.
        coverage <- min(length(at) / length(genes) / yardstick$found, 1)
        dim <- matrixStats::colOrderStats(
            filled, rows = at, which = ceiling(length(at) / 3)
        )
        coverage * .aboveBackground(dim, found$background)
    }, found$background)
    levels <- `colnames<-`(matrix(levels, ncol = nrow(sources)), sources$source)
    list(
        geneRows = geneRows, yardstick = yardstick,
        background = found$background,
        scores = .tissueScores(levels),
        ofProteins = stats::median(
            levels[, "Histone"] - pmax(levels[, "Ribosomal"], 2), na.rm = TRUE
        ) > 0
    )
}

# Samples by tissues, from the `levels` of the catalogue's sources. A tissue
# scores 1 if the cells by which it is recognised hold their least share. A
# tumour outscores the best of them if more cells divide than that one explains.
.tissueScores <- function(levels) {
    tissues <- .catalogueTissues()
    # The dimmer markers reach about half of their list's level.
    pure <- .signalOf(colnames(levels), "organ")$pure / 2
    rna <- .scaleColumns(levels, 1 / pure)
    member <- vapply(tissues$judgedBy, `%in%`, pure > 0, x = colnames(rna))
    scores <- .scaleColumns(rna %*% member, 1 / tissues$share)
    colnames(scores) <- tissues$tissue
    blood <- tissues$form == "blood"
    stroma <- rna %*% (.catalogueSources()$lineage %in% "stromal")
    inBlood <- pmax(.stromaInBlood * scores[, blood], .faintLevel)
    scores[, blood] <- scores[, blood] / (1 + (stroma / inBlood)^2)
    scores[, tissues$form == "other"] <- .leastEvidence
    scores[, tissues$form == "tumour"] <- 0
    explained <- pmin(scores, 1)^2 %*% .zeroFilled(tissues$division)
    scores[, tissues$form == "tumour"] <- matrixStats::rowMaxs(scores) *
        levels[, "Cell division"] / (.restingDivision + explained)
    scores
}

.likeliestTissues <- function(scores) colnames(scores)[max.col(scores, "first")]

# The `name` of the tissue to fit, and the `reason` for it. `asked` is the
# user's, or NULL.
.chooseTissue <- function(asked, scores, data) {
    counts <- table(factor(.likeliestTissues(scores), colnames(scores)))
    # A tumour that divides little passes for its organ, so those that are seen
    # count double.
    best <- names(which.max(counts * (1 + (names(counts) == "tumour"))))
    .warnIfUnlike(scores, best, data, "the rest")
    form <- .catalogueTissues()[c(best, asked), "form"]
    if (is.null(asked)) {
        if (form == "tumour") {
            .inform("tissue", "The data were taken for a tumour, as more cells
                divide than in a healthy organ.", "If they are none, name the
                organ in {.arg tissue}, or give {.code tissue = \"other\"}.")
        }
        return(list(name = best, reason = .format("as {counts[[best]]} of
            {sum(counts)} sample{?s} look{?s/} like it")))
    }
    usual <- apply(scores, 2L, stats::median, na.rm = TRUE)
    # The cells of a tumour, or of an organ that is not listed, can be any.
    open <- form %in% c("tumour", "other")
    faint <- usual[[asked]] < min(usual[[best]], .leastEvidence) / 10
    if (faint && !any(open)) {
        .abort(
            "tissue", "The cell types of {asked} were not found: their markers
            are too faint.", "The data look like {.val {best}}. Leave
            {.arg tissue} out to take that."
        )
    }
    if ((!open[[2L]] || form[[1L]] == "blood") &&
        usual[[best]] > .clearlyBetter * usual[[asked]]) {
        .warn("tissue", "The data look like {best}, not {asked}.", "The shares
            hold only if {.arg tissue} is right.")
    }
    list(name = asked, reason = "as asked")
}

# Names the samples that are clearly of another tissue than `those` of `tissue`.
.warnIfUnlike <- function(scores, tissue, data, those) {
    # A tumour that divides little can only be told to be some solid tissue.
    open <- .catalogueTissues()$form %in% c("tumour", "other")
    same <- colnames(scores) == tissue
    if (any(same & open)) same <- open
    odd <- which(matrixStats::rowMaxs(scores) >
        .clearlyBetter * matrixStats::rowMaxs(scores, cols = which(same)))
    if (length(odd) > 0L) {
        looks <- .likeliestTissues(scores)[odd]
        .warn(
            "tissue", "{length(odd)} sample{?s} look{?s/} like another tissue
            than {those} ({tissue}):
            {(.firstFew(sprintf('%s (%s)', .sampleIds(data)[odd], looks)))}.",
            "Check their labels, and fit each tissue by itself.",
            if ("tumour" %in% c(tissue, looks)) {
                "A tumour that divides little looks like its healthy organ."
            }
        )
    }
}

# The same for `new` samples, against the `tissues` of a fit's own.
.warnIfOtherTissue <- function(new, tissues) {
    survey <- tryCatch(.surveyTissue(new), conemix_error = function(e) NULL)
    if (!is.null(survey) && !is.null(tissues)) {
        usual <- names(which.max(table(tissues)))
        .warnIfUnlike(survey$scores, usual, new, "those of the fit")
    }
}
