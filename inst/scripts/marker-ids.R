# Writes inst/extdata/marker-ids.tsv, the other names and the length of each
# gene of markers.tsv. Run it from the package's root after adding a gene. It
# needs org.Hs.eg.db (NCBI Gene), babelgene (the orthologues of HGNC's HCOP) and
# geneLenDataBase (UCSC's transcripts). The table was made with their versions
# 3.16.0, 22.9 and 1.34.0.
human <- org.Hs.eg.db::org.Hs.eg.db
lookUp <- function(keys, column, keytype = "ENTREZID") {
    suppressMessages(AnnotationDbi::select(human, keys, column, keytype))
}
catalogue <- utils::read.delim("inst/extdata/markers.tsv")
listed <- strsplit(c(catalogue$markers, catalogue$weakerMarkers), " ")
symbols <- sort(unique(unlist(listed)), method = "radix")

genes <- lookUp(AnnotationDbi::keys(human), c("SYMBOL", "ALIAS"))
entrez <- genes$ENTREZID[match(symbols, genes$SYMBOL)]
# NCBI calls MT-CO1 COX1, and lists MTCO1 as an alias.
inMitochondria <- startsWith(symbols, "MT-")
onChromosome <- genes[genes$ENTREZID %in% 4508:4579, ]
entrez[inMitochondria] <- onChromosome$ENTREZID[
    match(sub("-", "", symbols[inMitochondria]), onChromosome$ALIAS)
]
if (anyNA(entrez)) stop("Unknown symbols: ", toString(symbols[is.na(entrez)]))

# A former symbol must look like one, and have meant no other gene. Names such
# as L3 or V1 are too often those of something else.
genes <- unique(genes)
spelt <- toupper(genes$ALIAS)
owners <- tapply(genes$ENTREZID, spelt, function(ids) length(unique(ids)))
former <- genes[owners[spelt] == 1L & !genes$ALIAS %in% symbols &
    grepl("^[A-Z]([A-Z][A-Z0-9-]+|[0-9][A-Z][A-Z0-9-]+|[0-9XY]+orf[0-9]+)$",
        genes$ALIAS), ]

ensembl <- stats::na.omit(lookUp(entrez, "ENSEMBL"))
mouse <- babelgene::orthologs(as.integer(entrez), "mouse")
# These human genes' nearest relatives mark other cells in mice.
unlike <- c("ADGRE3", "CCL23", "FCGR3B", "FCN1", "SIGLEC6", "SIGLEC8", "SIRPG")
mouse <- mouse[!mouse$human_symbol %in% unlike, ]
# A mouse gene stands for one human gene: its namesake, or the best supported.
namesake <- toupper(mouse$symbol) == mouse$human_symbol
mouse <- mouse[order(!namesake, -mouse$support_n), ]
mouse <- mouse[!duplicated(mouse$symbol), ]
mouse <- mouse[toupper(mouse$symbol) == mouse$human_symbol |
    !toupper(mouse$symbol) %in% genes$SYMBOL, ]
# HCOP lacks Xist. The other mouse genes stand in for a human gene that has no
# namesake in mice, as they mark the same cells.
standIns <- utils::read.csv(strip.white = TRUE, text = "
    human_symbol, symbol, entrez, ensembl
    XIST, Xist, 213742, ENSMUSG00000086503
    EIF1AY, Eif2s3y, 26908, ENSMUSG00000069049
    CLEC4C, Siglech, 233274, ENSMUSG00000051504
    LILRA4, Ccr9, 12769, ENSMUSG00000029530
    CD1C, Cd209a, 170786, ENSMUSG00000031494
    CD1E, Xcr1, 23832, ENSMUSG00000060509
    HES4, Ace, 11421, ENSMUSG00000020681
")
standIns$human_entrez <- entrez[match(standIns$human_symbol, symbols)]
mouse <- mouse[!mouse$human_symbol %in% standIns$human_symbol, names(standIns)]
mouse <- rbind(mouse, standIns)
renamed <- mouse[toupper(mouse$symbol) != mouse$human_symbol, ]

# The median over a gene's transcripts, in kilobases.
transcripts <- get(
    utils::data("hg19.knownGene.LENGTH", package = "geneLenDataBase")
)
kilobases <- tapply(transcripts$Length, transcripts$Gene, stats::median) / 1000

byGene <- function(ids, gene) {
    known <- !is.na(ids) & !ids %in% ids[duplicated(ids)]
    own <- split(ids[known], factor(gene[known], entrez))
    vapply(own, paste, character(1), collapse = " ")
}
utils::write.table(
    data.frame(
        symbol = symbols, entrez = entrez,
        ensembl = byGene(ensembl$ENSEMBL, ensembl$ENTREZID),
        mouseSymbol = byGene(renamed$symbol, renamed$human_entrez),
        mouseEntrez = byGene(mouse$entrez, mouse$human_entrez),
        mouseEnsembl = byGene(mouse$ensembl, mouse$human_entrez),
        former = byGene(former$ALIAS, former$ENTREZID),
        length = signif(as.vector(kilobases[entrez]), 2L)
    ),
    "inst/extdata/marker-ids.tsv",
    sep = "\t", quote = FALSE, row.names = FALSE, na = ""
)
