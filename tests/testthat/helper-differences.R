# Three sources that vary between samples. The first 30 features are markers.
# `change(own, group)` may alter `own`, features by samples by sources.
study <- function(nSamples = 40, change = function(own, group) own,
    spread = c(0.1, 0.1, 0.1), nFeatures = 400, seed = 1) {
    withr::local_seed(seed)
    sources <- c("a", "b", "c")
    ids <- list(
        paste0("g", seq_len(nFeatures)), paste0("s", seq_len(nSamples)), sources
    )
    levels <- matrix(rlnorm(3 * nFeatures, 0, 0.3), nFeatures) *
        rlnorm(nFeatures, 5, 1)
    levels[1:30, ] <- levels[1:30, ] * diag(3)[rep(1:3, each = 10), ]
    group <- factor(rep_len(c("control", "case"), nSamples))
    group <- relevel(group, "control")
    # The cases have twice as much of the first source.
    shape <- cbind(ifelse(group == "case", 6, 3), 3, 3)
    mixing <- prop.table(matrix(rgamma(shape, shape), nSamples), 1)
    dimnames(mixing) <- ids[-1]
    own <- vapply(1:3, function(j) {
        levels[, j] * rlnorm(nFeatures * nSamples, 0, spread[[j]])
    }, numeric(nFeatures * nSamples))
    own <- change(array(own, lengths(ids), ids), group)
    x <- rowSums(sweep(own, 2:3, mixing, "*"), dims = 2)
    list(
        X = x * rlnorm(length(x), 0, 0.03), A = mixing, own = own,
        data = data.frame(group, row.names = ids[[2]]),
        markers = split(ids[[1]][1:30], rep(sources, each = 10))
    )
}

# Features 101 to 120 rise in b, and 121 to 140 fall in a.
twoChanges <- function(own, group) {
    own[101:120, group == "case", "b"] <- own[101:120, group == "case", "b"] * 3
    own[121:140, group == "case", "a"] <- own[121:140, group == "case", "a"] / 3
    own
}

pairsOf <- function(rows, source) paste0("g", rows, ":", source)

findsOf <- function(tests) {
    paste0(tests$feature, ":", tests$source)[which(tests$fdr <= 0.05)]
}

expectFinds <- function(tests, truth, recall = 0.9) {
    found <- findsOf(tests)
    testthat::expect_gte(mean(truth %in% found), recall)
    testthat::expect_lte(mean(!found %in% truth), 0.1)
}

knownFit <- function(study) {
    suppressMessages(camGuided(study$X, mixing = study$A))
}
