# Tables that hold the same samples twice, such as counts beside their TPM.

# Flags the columns that repeat others in another unit. The unit that stays is
# the one that the user keeps, else counts, else the first.
.secondUnits <- function(sample, keep) {
    names <- colnames(sample) %||% character(ncol(sample))
    parts <- .splitUnit(names)
    # Without a name of its own, a column pairs only with another unit.
    shared <- parts$stem %in% parts$stem[duplicated(parts$stem)] & nzchar(names)
    units <- unique(parts$unit[shared])
    if (length(units) < 2L) {
        .warnIfRepeated(sample[, !names %in% keep, drop = FALSE])
        return(logical(ncol(sample)))
    }
    merit <- vapply(units, function(unit) {
        own <- shared & parts$unit == unit
        4 * any(names[own] %in% keep) + 2 * .isWhole(sample[, own]) +
            grepl("count|reads", unit)
    }, numeric(1))
    best <- parts$unit == units[[which.max(merit)]]
    repeated <- shared & !best & parts$stem %in% parts$stem[best]
    # Each unit can have its own column of totals, as in MaxQuant's tables.
    isTotal <- Reduce(`|`, lapply(units, function(unit) {
        .summarizesOthers(sample, parts$unit == unit)
    }))
    (repeated | isTotal) & !names %in% keep
}

.splitUnit <- function(names) {
    words <- paste0(
        "(?<![a-z])",
        "((log2?|raw|norm|normali[sz]ed|est|expected|read|num)[ ._]?)?",
        "(counts?|reads|tpm|[fr]pkm|cpm|rpm|ibaq|(lfq[ ._])?intensity|lfq|",
        "normali[sz]ed|log2)(?![a-z])"
    )
    names <- tolower(.asUtf8(names))
    at <- regexpr(words, names, perl = TRUE)
    unit <- substring(names, at, at + attr(at, "match.length") - 1L)
    stem <- gsub("[[:punct:] ]+", ".", sub(words, "", names, perl = TRUE))
    list(unit = unit, stem = gsub("^[.]|[.]$", "", stem))
}

# Where the names do not tell, the two sets lie side by side or interleaved.
.warnIfRepeated <- function(sample) {
    half <- ncol(sample) / 2
    if (half < 2L || half != round(half)) {
        return(invisible())
    }
    layouts <- list(half + seq_len(half), 2L * seq_len(half))
    second <- Find(function(own) .differByUnit(sample, own), layouts)
    if (!is.null(second)) {
        .warn(
            "column", "{half} columns look like the other samples in another
            unit, such as CPM or RPKM:
            {(.firstFew(.labels(colnames(sample)[second], second)))}.",
            "Use one unit only. If they are samples, name them in {.arg keep}."
        )
    }
}

.differByUnit <- function(sample, columns) {
    first <- sample[, -columns, drop = FALSE]
    second <- sample[, columns, drop = FALSE]
    rows <- which(rowSums(sample > 0 & is.finite(sample)) == ncol(sample))
    # Exact copies are reported as such.
    if (length(rows) < .inputConstants$minRowsForOrder ||
        all(first[rows, ] == second[rows, ])) {
        return(FALSE)
    }
    interaction <- function(x) {
        logs <- log(x[rows, , drop = FALSE])
        logs <- logs - rowMeans(logs)
        sweep(logs, 2L, colMeans(logs))
    }
    own <- interaction(first)
    stats::sd(own - interaction(second)) <
        .inputConstants$unitResidual * stats::sd(own)
}
