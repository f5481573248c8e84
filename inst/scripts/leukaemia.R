# The ALL arrays, with the brightest probe set of each gene under its symbol.
data(ALL, package = "ALL")
data(hgu95All, package = "annotate")
leukaemia <- ALL[order(-rowMeans(Biobase::exprs(ALL))), ]
entrez <- unlist(mget(rownames(leukaemia), hgu95All, ifnotfound = NA))
symbols <- unlist(as.list(org.Hs.eg.db::org.Hs.egSYMBOL))[entrez]
first <- !is.na(symbols) & !duplicated(symbols)
leukaemia <- leukaemia[first, ]
rownames(leukaemia) <- unname(symbols[first])
leukaemia$lineage <- substr(leukaemia$BT, 1, 1)
