# Small matrix helpers that several steps share.

# Rows enough to judge a property of the samples by.
.enoughRows <- 2000
# A relative difference below this is rounding error.
.roundingError <- 1e-07

.scaleColumns <- function(x, factors) {
    x * rep.int(factors, rep.int(nrow(x), length(factors)))
}

.centreColumns <- function(x) {
    x - rep.int(colMeans(x), rep.int(nrow(x), ncol(x)))
}

# Zero columns stay zero, and no square leaves the range of a double.
.unitColumns <- function(x) {
    sums <- colSums(abs(x))
    x <- .scaleColumns(x, 1 / pmax(sums, .Machine$double.xmin))
    .scaleColumns(x, 1 / sqrt(colSums(x^2) + (sums == 0)))
}

.hasFullColumnRank <- function(x) {
    qr(.unitColumns(x))$rank == ncol(x)
}

# Between the columns of two matrices. A constant column correlates with none.
.correlation <- function(a, b) {
    standardize <- function(x) .unitColumns(.centreColumns(x))
    if (nrow(a) == 0L) {
        return(crossprod(a, b))
    }
    crossprod(standardize(a), standardize(b))
}

# The non-negative coefficients of one vector on the columns of `basis`.
.nnls <- function(basis, target) {
    drop(.cppProject(t(target), basis, 1L)$coefficients)
}

.asDoubles <- function(values) {
    block <- as.matrix(values)
    if (!is.double(block)) storage.mode(block) <- "double"
    block
}

# 1 to `n` in runs of at most `size`, but of whole `unit`s and at least one.
.runsOf <- function(n, size, unit = 1L) {
    size <- unit * max(1L, size %/% unit)
    lapply(seq(1L, n, by = size), function(from) from:min(n, from + size - 1L))
}

# At most `n` evenly spaced items; no random numbers are spent on checks.
.spreadOut <- function(items, n) {
    if (n >= length(items) && length(items) > 0L) {
        return(items)
    }
    items[unique(round(seq(1, length(items), length.out = n)))]
}

.someRows <- function(rows) .spreadOut(rows, .enoughRows)

.isWhole <- function(x) all(x == round(x), na.rm = TRUE)

.someOf <- function(x, n = .enoughRows) {
    if (nrow(x) > n) x[.spreadOut(seq_len(nrow(x)), n), , drop = FALSE] else x
}

# An empty sample's row of A is all NA.
.filledRows <- function(mixing) {
    mixing[rowSums(!is.na(mixing)) > 0L, , drop = FALSE]
}

# For each column; Inf if it has no such value.
.leastAboveZero <- function(x) {
    matrixStats::colMins(replace(x, x <= 0, Inf), na.rm = TRUE)
}

.zeroFilled <- function(x) replace(x, is.na(x), 0)

.runnerUp <- function(sources, leader) {
    rows <- seq_along(leader)
    sources[cbind(rows, leader)] <- -Inf
    sources[cbind(rows, max.col(sources, "first"))]
}

# median() without its overhead, which counts in a loop.
.middle <- function(x) matrixStats::colMedians(x, dim. = c(length(x), 1L))

# Near 0 while `x` is clearly under `threshold`, and near 1 once it is over.
.fadeIn <- function(x, threshold) 1 - exp(-(x / threshold)^6)
