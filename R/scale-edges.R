# An edge is only a direction. These functions give each its length.

# The paper's rule: every source has the same sum. Keeping the rows of A near
# one leaves S in the units of the data.
.scaleToEqualSums <- function(edges, sums) {
    sums <- if (any(sums > 0)) sums / max(sums) else sums + 1
    mixing <- .scaleColumns(edges, pmax(sums, .Machine$double.eps))
    mixing / mean(rowSums(abs(mixing)))
}

# The lengths d that bring the rows of A closest to `rowSums`, with a penalty of
# -log(d) on each. The penalty keeps every source's share above zero, and draws
# the shares together where the edges, whose entries have the relative error
# `noise`, do not settle them. It vanishes with the noise.
.scaleToRowSums <- function(edges, rowSums, noise, sampleFactor) {
    k <- ncol(edges)
    weighted <- .unitColumns(edges * sampleFactor)
    target <- if (any(rowSums != 0)) rowSums * sampleFactor else weighted[, 1L]
    lengths <- .barrierFit(
        weighted, .unitColumns(as.matrix(target)),
        penalty = min(max(6 * noise^2, 1e-9), 0.1) / k^2
    )
    mixing <- .scaleColumns(weighted, lengths) /
        (sampleFactor / max(sampleFactor))
    mixing / mean(rowSums(abs(mixing)))
}

# Minimises |basis d - target|^2 / 2 - penalty * sum(log(d)) by Newton's method.
.barrierFit <- function(basis, target, penalty) {
    gram <- crossprod(basis) + diag(1e-12, ncol(basis))
    products <- drop(crossprod(basis, target))
    d <- rep(1 / ncol(basis), ncol(basis))
    for (iteration in seq_len(200L)) {
        # The step is relative to d, which keeps the system well scaled.
        step <- solve(
            gram * tcrossprod(d) + diag(penalty, length(d)),
            penalty + d * drop(products - gram %*% d),
            tol = 0
        )
        d <- d * (1 + step / max(1, -2 * min(step)))
        if (max(abs(step)) < 1e-10) break
    }
    d
}
