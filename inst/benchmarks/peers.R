# The paper's peers. Each takes features by samples and k, and returns A.

nmfMixing <- function(x, k, sparsity = 0) {
    model <- RcppML::nmf(x / mean(x), k,
        L1 = c(sparsity, 0), verbose = FALSE, seed = sample.int(1e6, 1L)
    )
    t(model$h)
}

icaMixing <- function(x, k) {
    mixing <- t(fastICA::fastICA(x, k, method = "C")$A)
    sweep(mixing, 2L, sign(colSums(mixing)), "*")
}

# The brighter half, as for classic CAM, on a plane in the signal subspace.
brightSection <- function(x, k) {
    x <- x[rank(rowSums(x^2)) > nrow(x) / 2, ]
    basis <- svd(x, nu = 0L, nv = k)$v
    points <- x %*% basis
    list(basis = basis, points = points / drop(points %*% colMeans(points)))
}

# Vertex component analysis: the extreme point along a random direction that is
# orthogonal to the vertices found so far.
vcaMixing <- function(x, k) {
    section <- brightSection(x, k)
    vertices <- NULL
    for (j in seq_len(k)) {
        direction <- stats::rnorm(k)
        if (j > 1L) direction <- qr.resid(qr(vertices), direction)
        extreme <- which.max(abs(section$points %*% direction))
        vertices <- cbind(vertices, section$points[extreme, ])
    }
    section$basis %*% vertices
}

# N-FINDR: swap in whichever point enlarges the simplex most, until none does.
nfindrMixing <- function(x, k) {
    section <- brightSection(x, k)
    vertices <- t(section$points[sample(nrow(section$points), k), ])
    repeat {
        growth <- abs(section$points %*% t(solve(vertices)))
        best <- arrayInd(which.max(growth), dim(growth))
        if (growth[best] < 1 + 1e-9) break
        vertices[, best[2L]] <- section$points[best[1L], ]
    }
    section$basis %*% vertices
}

peers <- list(
    NMF = nmfMixing, "sparse NMF" = function(x, k) nmfMixing(x, k, 0.1),
    ICA = icaMixing, VCA = vcaMixing, "N-FINDR" = nfindrMixing
)
