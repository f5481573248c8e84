# Small matrix helpers that several steps share.

.scaleColumns <- function(x, factors) {
    x * rep(factors, each = nrow(x))
}

# Zero columns stay zero, and no square leaves the range of a double.
.unitColumns <- function(x) {
    largest <- apply(abs(x), 2L, max)
    x <- .scaleColumns(x, ifelse(largest > 0, 1 / largest, 0))
    .scaleColumns(x, 1 / pmax(sqrt(colSums(x^2)), 1))
}

.hasFullColumnRank <- function(x) {
    qr(.unitColumns(x))$rank == ncol(x)
}

# Between the columns of two matrices. A constant column correlates with none.
.correlation <- function(a, b) {
    standardize <- function(x) .unitColumns(sweep(x, 2L, colMeans(x)))
    if (nrow(a) == 0L) {
        return(crossprod(a, b))
    }
    crossprod(standardize(a), standardize(b))
}

# The non-negative coefficients of one vector on the columns of `basis`.
.nnls <- function(basis, target) {
    drop(.cppProject(t(target), basis, 1L)$coefficients)
}
