# What the name of a column or a row says that it holds.

.nameMatches <- function(names, ...) {
    letters <- gsub("[^A-Za-z0-9]", "", names, perl = TRUE, useBytes = TRUE)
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
        "sequencecoverage|dominance|foldchangelower"
    ) | grepl(
        "(^|[ ._])(p[ ._]?val(ue)?|padj|fdr|log2?fc|log2foldchange)($|[ ._])",
        names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE
    )
}

# Names that a sample or a time point can have as well. A capital letter is a
# cell type, unless it stands beside the results of a test and not beside T.
.isAmbiguousName <- function(names) {
    letters <- c("t", "b", "f", "p", "z", "Z")
    tests <- c("t", "AveExpr", "logFC", "P.Value", "adj.P.Val", "PValue", "FDR")
    if (any(tests %in% names) && !"T" %in% names) {
        letters <- c(letters, toupper(letters))
    }
    names %in% letters | .nameMatches(
        names, "pos|start|end|stop|gc|index|size|len|probe",
        "fc|lr|se|sd|stat|statistic|score|rank"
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

# What readers call a column without a heading.
.isMadeUpName <- function(names) {
    grepl("^(X(\\.[0-9]+)?|(V|\\.{3})[0-9]+)?$", names, useBytes = TRUE)
}
