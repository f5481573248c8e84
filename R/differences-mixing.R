# An error in A is shared by all features, so if it follows the design it passes
# for a change in all of them. Markers vary between people for reasons of their
# own, which makes that likely. So A is fitted again, to all features.
#
# Returns the `mixing` of the given samples, and each source's `leak`: the share
# of a change that may be misplaced, judged by how far its column moved. Of a
# matrix that the user gave, only the depth of the samples is corrected.
.mixingForTests <- function(data, mixing, samples, given) {
    constants <- .differencesConstants
    mixing <- pmax(mixing[samples, , drop = FALSE], 0)
    mixing <- mixing / mean(rowSums(mixing))
    x <- .readUsable(data, .learningRows(data))[, samples, drop = FALSE]
    x <- x[rowSums(x) > 0, , drop = FALSE]
    x <- x / rowMeans(abs(x))
    # The features give the span of A, and the fit still says which direction
    # in it is which source. Repeating this would drift to principal components.
    span <- qr(.refitSamples(x, mixing))
    refitted <- pmax(qr.fitted(span, mixing), constants$floor * mixing)
    agreement <- diag(.correlation(
        prop.table(mixing, 1L), prop.table(refitted, 1L)
    ))
    if (given) {
        refitted <- .atDepth(prop.table(mixing, 1L), rowSums(refitted), span)
    }
    least <- constants$minLeak[[if (given) "given" else "estimated"]]
    list(mixing = refitted, leak = sqrt(least^2 + 1 - agreement^2))
}

# Given shares may be of cells, which differ in their signal. A sample's signal
# then stands for fewer cells the more it has of the bright ones. So the `depth`
# is divided by the signal per cell that brings the columns closest to `span`.
.atDepth <- function(shares, depth, span) {
    mixing <- function(logContent) {
        shares * depth / drop(shares %*% exp(logContent))
    }
    misfit <- function(logContent) {
        outside <- qr.resid(span, .unitColumns(mixing(logContent)))
        log(sum(outside^2) + .differencesConstants$exact)
    }
    reach <- .scaleConstants$openScale
    best <- mixing(stats::optim(
        numeric(ncol(shares)), misfit,
        method = "L-BFGS-B", lower = -reach, upper = reach
    )$par)
    best / mean(rowSums(best))
}

# Each sample's robust regression on the sources that `mixing` implies. Features
# that changed, or that vary much for any other reason, count for little.
.refitSamples <- function(x, mixing) {
    constants <- .differencesConstants
    depth <- rowSums(mixing)
    shares <- mixing / depth
    # Sources may go below zero, as features lie outside too thin a cone.
    sources <- t(.solveGram(crossprod(shares), t(x %*% (shares / depth))))
    fitted <- tcrossprod(sources, mixing)
    scale <- pmax(fitted, constants$floor * rep(depth, each = nrow(x)))
    squares <- ((x - fitted) / scale)^2
    variance <- rowMeans(squares)
    variance <- variance + constants$exact +
        stats::quantile(variance, constants$quietest)
    weights <- 1 / (scale^2 * (variance + squares / constants$robustDf))
    steps <- vapply(seq_len(ncol(x)), function(i) {
        weighted <- sources * weights[, i]
        .solveGram(
            crossprod(weighted, sources),
            crossprod(weighted, x[, i] - fitted[, i])
        )
    }, numeric(ncol(mixing)))
    mixing + matrix(steps, nrow(mixing), byrow = TRUE)
}

# Normal equations whose columns may be empty, alike, or of any size.
.solveGram <- function(gram, moments) {
    root <- .gramRoot(gram)
    chol2inv(root$root) %*% (moments / root$size) / root$size
}

.gramRoot <- function(gram) {
    size <- sqrt(pmax(diag(gram), 0))
    size[size == 0] <- 1
    ridge <- diag(.differencesConstants$exact, ncol(gram))
    list(root = chol(gram / outer(size, size) + ridge), size = size)
}

# Features that change together look like a source to a blind fit, which then
# explains their change away.
.warnIfAbsorbed <- function(mixing, design) {
    shares <- prop.table(pmax(mixing[design$samples, , drop = FALSE], 0), 1L)
    follows <- .correlation(shares, design$matrix[, design$coef, drop = FALSE])
    close <- rowSums(abs(follows) > .differencesConstants$absorbing) > 0
    if (any(close)) {
        .warn(
            "design", "The tested variable is closely followed by
            {(.firstFew(colnames(mixing)[close]))}. The blind fit may have taken
            features that changed for a source, and their changes are then not
            found here.",
            "See {.fn testAbundance}, or give markers to {.fn camGuided}."
        )
    }
}
