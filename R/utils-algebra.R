# Small matrix helpers that several steps share.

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
