# Matching sets of features with gene sets, and with the catalogue of markers.

# Two names tie if their p-values are within this factor.
.tiedPValues <- 10
# Any two genes may share a bundle, as neighbours on a chromosome do.
.fewestMarkersToName <- 3L
# A name must agree with the markers printed beside it, which are among so many.
.markersToAgree <- 10L
# A cell type of another tissue than the data's is this much less likely.
.foreignTypeOdds <- 100

# The catalogue as sets of the data's usable rows: `sets`, and for each its
# `kind`, `lineage` and `tissues`. NULL if the data have none of its genes.
.catalogueSets <- function(data) {
    genes <- data$genes[data$genes$row %in% data$usable, ]
    if (NROW(genes) == 0L) {
        return(NULL)
    }
    sources <- .catalogueSources()
    # Housekeeping genes are a yardstick of level, and move with nothing. The
    # markers of a subtype only tell it from its siblings.
    nameable <- sources$source != "Housekeeping" & is.na(sources$parent)
    sources <- sources[nameable, ]
    pairs <- .equalPairs(unlist(sources$genes), genes$symbol)
    set <- rep(seq_len(nrow(sources)), lengths(sources$genes))[pairs$name]
    sets <- split(genes$row[pairs$row], factor(set, seq_len(nrow(sources))))
    line <- rep(seq_along(sets), lengths(sources$tissues))
    list(
        sets = stats::setNames(sets, sources$source), kind = sources$kind,
        lineage = sources$lineage, nFeatures = length(data$usable),
        tissues = unclass(table(line, unlist(sources$tissues))) > 0L
    )
}

# What the catalogue `known` calls each of `own`, a list of rows, best first:
# the fields of .bestSets(), with `kind` and `lineage`. Two names that tie may
# agree on those.
.nameSets <- function(own, known, maxFdr = 0.05, nBest = .markersToAgree) {
    tests <- .enrichment(own, known$sets, known$nFeatures)
    # A cell type's list is a few of its markers, so one of the `nBest` will do.
    # A family's is most of it, and often trails in the bundle of another thing.
    among <- function(n) .countShared(lapply(own, utils::head, n), known$sets)
    isType <- (known$kind == "cell type")[col(tests$logP)]
    agree <- ifelse(
        isType, among(nBest) > 0L,
        among(.markersToAgree) >= .fewestMarkersToName
    )
    tests$logP[tests$overlap < .fewestMarkersToName | !agree] <- 0
    # Related types of two tissues share markers, as microglia and macrophages
    # do. The tissues whose types match best settle that.
    merit <- apply(known$tissues, 2L, function(inside) {
        -sum(matrixStats::rowMins(tests$logP, cols = which(inside)))
    })
    home <- merit == max(merit[names(merit) != "any"]) | names(merit) == "any"
    foreign <- rowSums(known$tissues[, home]) == 0L
    tests$logP[, foreign] <-
        pmin(tests$logP[, foreign] + log(.foreignTypeOdds), 0)
    matches <- .bestSets(tests, maxFdr)
    for (field in c("kind", "lineage")) {
        of <- function(names) known[[field]][match(names, names(known$sets))]
        value <- of(matches$best)
        sure <- matches$good & (!matches$tied | value == of(matches$runnerUp))
        matches[[field]] <- replace(value, !sure %in% TRUE, NA)
    }
    matches
}

# How many features each of `own` (rows) shares with each of `sets` (columns).
.countShared <- function(own, sets) {
    members <- unlist(sets, use.names = FALSE)
    set <- rep(seq_along(sets), lengths(sets))
    overlap <- do.call(rbind, lapply(unname(own), function(features) {
        tabulate(set[members %in% features], length(sets))
    }))
    `colnames<-`(overlap, names(sets))
}

# Fisher's exact test of each of those overlaps.
.enrichment <- function(own, sets, nFeatures) {
    overlap <- .countShared(own, sets)
    at <- which(overlap > 0L, arr.ind = TRUE)
    size <- lengths(sets)[at[, 2L]]
    logP <- array(0, dim(overlap))
    logP[at] <- stats::phyper(overlap[at] - 1L, size, nFeatures - size,
        lengths(own)[at[, 1L]],
        lower.tail = FALSE, log.p = TRUE
    )
    list(overlap = overlap, logP = logP)
}

.bestSets <- function(tests, maxFdr) {
    overlap <- tests$overlap
    fdr <- array(stats::p.adjust(exp(tests$logP), "BH"), dim(overlap))
    top <- .topTwo(-tests$logP, colnames(overlap), log(.tiedPValues))
    good <- fdr[top$first] <= maxFdr & tests$logP[top$first] < 0
    list2DF(list(
        best = replace(top$best, tests$logP[top$first] == 0, NA),
        overlap = overlap[top$first], fdr = fdr[top$first],
        runnerUp = replace(top$runnerUp, tests$logP[top$second] %in% 0, NA),
        runnerUpFdr = fdr[top$second], tied = good & top$tied, good = good
    ))
}

# The two highest entries of each row, as matrix indices and as column names.
.topTwo <- function(merit, names, tie) {
    ranks <- apply(merit, 1L, function(row) order(-row)[c(1L, 2L)])
    first <- cbind(seq_len(nrow(merit)), ranks[1L, ])
    second <- cbind(seq_len(nrow(merit)), ranks[2L, ])
    lead <- merit[first] - merit[second]
    list(
        first = first, second = second, tied = !is.na(lead) & lead < tie,
        best = names[ranks[1L, ]], runnerUp = names[ranks[2L, ]]
    )
}
