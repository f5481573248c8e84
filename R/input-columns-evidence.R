# What the name and the values of a column say about it.

.nameMatches <- function(names, ...) {
    letters <- gsub("[^A-Za-z0-9]", "", names, useBytes = TRUE)
    grepl(paste0("^(", paste(c(...), collapse = "|"), ")$"), letters,
        ignore.case = TRUE, perl = TRUE
    )
}

.isIdName <- function(names) {
    .nameMatches(names, paste0(
        "(gene|probe|probeset|feature|transcript|protein|entrez|entrezgene|",
        "ncbi|ncbigene|hgnc|row|target)?(id|ids|idref|number)"
    ), "entrez(gene)?|gene|probe(set)?|index")
}

.isAnnotationName <- function(names) {
    .isIdName(names) | .nameMatches(
        names, paste0(
            "(gene|transcript|tx|effective|eff|exon|cds|sequence|protein)?",
            "(length|len|width|size)(bp|kb)?"
        ),
        "chr|chrom|chromosome(name)?|seqnames|strand|mapinfo|taxid",
        "(gene|tx|chrom|transcript)?(start|end|stop)(bp|position|pos)?|tss",
        "pos|position|(percent|percentage|pct)?(gene)?gc(content|percent)?",
        "(adj|adjusted|raw)?[pq](val|value)(adj|adjusted)?|p?adjp?|fdr|lfcse",
        "(avg)?(log|log2|log10)(fc|foldchange|ratio).*|foldchange|lfc|pct[12]",
        "(razor|unique|razorunique)?peptides|molweight(kda)?|msmscount",
        "sequencecoverage"
    ) | grepl(
        "(^|[ ._])(p[ ._]?val(ue)?|padj|fdr|log2?fc|log2foldchange)($|[ ._])",
        names, ignore.case = TRUE, useBytes = TRUE
    )
}

# Names that a sample, a time point or a cell type can have as well.
.isAmbiguousName <- function(names) {
    .nameMatches(
        names, "pos|start|end|stop|gc|index|size|len|probe",
        "t|b|f|p|z|fc|lr|se|sd|stat|statistic|score|rank"
    )
}

.isMeanName <- function(names) {
    .nameMatches(
        names, "basemean[ab]?|aveexpr|logcpm|average|avg|median",
        "(row)?means?(count|counts|expression)?"
    )
}

.isTotalName <- function(names) {
    .nameMatches(names, "(row|grand)?(total|sum)s?(count|counts|reads)?")
}

# Each column's `agreement` with the `trusted` ones, by rank correlation; their
# `usual` agreement, or 0 if it cannot be told; and flags for its kind of value.
.columnTraits <- function(sample, trusted) {
    sample <- replace(unname(sample), !is.finite(sample), NA)
    enough <- nrow(sample) >= .inputConstants$minRowsForOrder
    count <- function(flags) colSums(flags, na.rm = TRUE)
    seen <- count(!is.na(sample))
    empty <- count(sample != 0) == 0
    whole <- count(sample != round(sample)) == 0
    negative <- count(sample < 0) / pmax(seen, 1)
    size <- count(abs(sample)) / pmax(seen, 1)
    fraction <- count(abs(sample) > 1) == 0
    trusted <- trusted & !empty
    most <- function(flag) isTRUE(mean(flag[trusted]) > 0.5)
    ranks <- t(matrixStats::colRanks(sample, ties.method = "average"))
    distinct <- enough & whole & seen == nrow(sample)
    distinct[distinct] <- vapply(which(distinct), function(m) {
        anyDuplicated(sample[, m]) == 0L
    }, NA)
    agreement <- .agreement(ranks, trusted)
    # Mixtures of either sign need not agree at all.
    judged <- enough && sum(trusted) >= 2L &&
        all(colSums(sample[, trusted, drop = FALSE], na.rm = TRUE) > 0 |
            most(negative == 0))
    usual <- if (judged) stats::median(agreement[trusted]) else 0
    gap <- abs(log(size / stats::median(size[trusted])))
    list(
        agreement = agreement, usual = usual,
        stray = agreement < .inputConstants$strayShare * usual,
        empty = empty, whole = whole, distinct = distinct,
        largest = size > .inputConstants$totalOverLargest *
            max(size[trusted], 0),
        ordered = distinct & count(ranks != seq_len(nrow(sample))) == 0,
        otherKind = (whole & most(!whole)) | (!whole & most(whole)) |
            (fraction & most(!fraction)) |
            (negative > .inputConstants$signedShare & most(negative == 0)),
        otherSize = !is.na(gap) & gap > log(.inputConstants$sizeGap)
    )
}

# The correlation of each column with the sum of the other trusted ones.
.agreement <- function(ranks, trusted) {
    seen <- !is.na(ranks)
    centred <- t(t(ranks) - colMeans(ranks, na.rm = TRUE))
    centred <- .unitColumns(replace(centred, !seen, 0))
    others <- drop(centred %*% trusted) - .scaleColumns(centred, trusted)
    colSums(centred * .unitColumns(others * seen))
}

# A first or last column that is the sum of the other `samples`, under any name.
# A mean could be a real sample, the middle of a dilution series.
.summarizesOthers <- function(sample, samples) {
    found <- logical(ncol(sample))
    if (sum(samples) > 3L && nrow(sample) >= .inputConstants$minRowsForOrder) {
        total <- rowSums(sample[, samples, drop = FALSE])
        for (m in range(which(samples))) {
            found[[m]] <- .isSum(sample[, m], total - sample[, m])
        }
    }
    found
}
