# What the name and the values of a column say about it.

# A column called "total" is one if it is this much above every sample.
.totalOverLargest <- 1.25
# Rank correlations with the other columns. Below the first, samples are too
# unlike to judge by; above the second, a stray column stands out.
.fewSamples <- 8L
.alike <- 0.8
# A stray column has less than this share of the usual correlation.
.strayShare <- 0.5
# Samples do not differ in size by this factor, nor have this share of negative
# values where the others have none.
.sizeGap <- 30
.signedShare <- 0.1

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
    enough <- nrow(sample) >= .minRowsForOrder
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
        stray = agreement < .strayShare * usual,
        empty = empty, whole = whole, distinct = distinct,
        largest = size > .totalOverLargest *
            max(size[trusted], 0),
        ordered = distinct & count(ranks != seq_len(nrow(sample))) == 0,
        otherKind = (whole & most(!whole)) | (!whole & most(whole)) |
            (fraction & most(!fraction)) |
            (negative > .signedShare & most(negative == 0)),
        otherSize = !is.na(gap) & gap > log(.sizeGap)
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
    if (sum(samples) > 3L && nrow(sample) >= .minRowsForOrder) {
        total <- rowSums(sample[, samples, drop = FALSE])
        for (m in range(which(samples))) {
            found[[m]] <- .isSum(sample[, m], total - sample[, m])
        }
    }
    found
}

# Columns that can be computed from the samples.

# Columns that are named as a statistic of each row, and are in proportion to
# that statistic of the `samples`.
.describesOthers <- function(sample, samples) {
    statistics <- list(
        "sd|stdev|stddev|std|se|sem" = stats::sd, "var|variance" = stats::var,
        "max|maximum" = max, "min|minimum" = min
    )
    names <- colnames(sample) %||% character(ncol(sample))
    kinds <- lapply(paste0("(row)?(", names(statistics), ")s?"), .nameMatches,
        names = names
    )
    others <- sample[, samples & !Reduce(`|`, kinds), drop = FALSE]
    found <- logical(ncol(sample))
    if (ncol(others) < 2L) {
        return(found)
    }
    for (i in seq_along(kinds)) {
        for (m in which(kinds[[i]])) {
            ratio <- sample[, m] / apply(others, 1L, statistics[[i]])
            ratio <- ratio[is.finite(ratio)]
            found[[m]] <- isTRUE(stats::mad(ratio) <
                .totalError * stats::median(ratio))
        }
    }
    found
}

# Which of the `columns` a few of the `samples` can add up to. Among markers, a
# sample that is rich in one source ranks the features unlike the rest, but it
# is still a mixture of the same sources.
.followsOthers <- function(sample, columns, samples) {
    if (!any(columns) || !any(samples)) {
        return(logical(ncol(sample)))
    }
    others <- .spreadOut(which(samples), .fewSamples)
    vapply(seq_along(columns), function(m) {
        x <- sample[, c(m, others), drop = FALSE]
        x <- x[is.finite(rowSums(x)), , drop = FALSE]
        if (!columns[[m]] || nrow(x) < .minRowsForOrder) {
            return(FALSE)
        }
        left <- stats::lm.fit(cbind(1, x[, -1L]), x[, 1L])$residuals
        sum(left^2) / (nrow(x) - ncol(x)) <
            (1 - .alike) * stats::var(x[, 1L])
    }, NA)
}

# What htseq-count, STAR, featureCounts, samtools and spreadsheets add.
.isSummaryName <- function(names) {
    grepl(paste0(
        "^(X?__\\w+|N_(unmapped|multimapping|noFeature|ambiguous)|no_feature|",
        "ambiguous|too_low_aQual|not_aligned|alignment_not_unique|\\*|",
        "(un)?assigned(_\\w+)?|unmapped|unaligned|mean|average|",
        "(grand|sub|col|column)?[ ._]?(total|sum)s?([ ._]?(count|read)s?)?|",
        "lib(rary)?[ ._]?size):?$"
    ), names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}
