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
                .inputConstants$totalError * stats::median(ratio))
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
    others <- .spreadOut(which(samples), .defaults$mostSources[["cone"]])
    vapply(seq_along(columns), function(m) {
        x <- sample[, c(m, others), drop = FALSE]
        x <- x[is.finite(rowSums(x)), , drop = FALSE]
        if (!columns[[m]] || nrow(x) < .inputConstants$minRowsForOrder) {
            return(FALSE)
        }
        left <- stats::lm.fit(cbind(1, x[, -1L]), x[, 1L])$residuals
        sum(left^2) / (nrow(x) - ncol(x)) <
            (1 - .inputConstants$alike) * stats::var(x[, 1L])
    }, NA)
}
