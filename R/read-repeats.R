# Columns that only repeat the samples: their total, a statistic of each row, or
# the same samples in another unit, such as counts beside their TPM.

# A total or a statistic was rounded by no more than this share of itself.
.totalError <- 0.002
# Two units of the same samples differ by a factor per row and per column, but
# for this share of what two samples differ by.
.unitResidual <- 0.1

.isSum <- function(x, total) {
    isTRUE(any(x != 0) &&
        all(abs(x - total) <= .totalError * abs(total)))
}

# A first or last column that is the sum of the other `samples`, under any name.
# A mean could be a real sample, the middle of a dilution series.
.isTotalColumn <- function(sample, samples) {
    found <- logical(ncol(sample))
    if (sum(samples) > 3L && nrow(sample) >= .minRowsForOrder) {
        total <- rowSums(sample[, samples, drop = FALSE])
        for (m in range(which(samples))) {
            found[[m]] <- .isSum(sample[, m], total - sample[, m])
        }
    }
    found
}

# Columns that are named as a statistic of each row of the `samples`. A total
# must hold the largest sample and one more; the rest follow their statistic.
.isStatisticColumn <- function(sample, names, samples) {
    statistics <- list(
        "sd|stdev|stddev|std|se|sem" = stats::sd, "var|variance" = stats::var,
        "max|maximum" = max, "min|minimum" = min
    )
    patterns <- paste0("(row)?(", names(statistics), ")s?")
    isNamed <- .nameMatches(names, patterns)
    samples <- samples & !isNamed
    if (sum(samples) < 2L) {
        return(logical(ncol(sample)))
    }
    size <- colMeans(abs(sample), na.rm = TRUE)
    least <- (1 - .totalError) * sum(range(size[samples]))
    found <- .isTotalName(names) & size >= least
    for (m in which(isNamed)) {
        kind <- Position(function(own) .nameMatches(names[[m]], own), patterns)
        ratio <- sample[, m] /
            apply(sample[, samples, drop = FALSE], 1L, statistics[[kind]])
        ratio <- ratio[is.finite(ratio)]
        found[[m]] <- stats::mad(ratio) < .totalError * stats::median(ratio)
    }
    found %in% TRUE
}

# Flags the columns that repeat others in another unit. The unit that stays is
# the one that the user keeps, else counts, else the first.
.secondUnits <- function(sample, keep) {
    names <- colnames(sample)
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
        .isTotalColumn(sample, parts$unit == unit)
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
    # A few pairs are enough to tell.
    pairs <- utils::head(seq_along(columns))
    first <- sample[, seq_len(ncol(sample))[-columns][pairs], drop = FALSE]
    second <- sample[, columns[pairs], drop = FALSE]
    rows <- which(is.finite(rowSums(log(pmax(cbind(first, second), 0)))))
    # Exact copies are reported as such.
    if (length(rows) < .minRowsForOrder ||
        all(first[rows, ] == second[rows, ])) {
        return(FALSE)
    }
    interaction <- function(x) {
        logs <- log(x[rows, , drop = FALSE])
        logs <- logs - rowMeans(logs)
        sweep(logs, 2L, colMeans(logs))
    }
    own <- interaction(first)
    other <- interaction(second)
    # In a smooth series, such as a spectrum, the next column is as close.
    stats::sd(own - other) <
        .unitResidual * stats::sd(own[, -1L] - other[, -ncol(other)])
}
