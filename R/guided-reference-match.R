# How well known profiles suit the samples.

# The share of each sample's signal, in the features that the profiles have,
# that is left over once the `amounts` of the sources are taken out.
.beyondReference <- function(data, prior, amounts) {
    position <- match(seq_len(nrow(data$values)), prior$rows)
    sums <- Reduce(`+`, .mapBlocks(data$values, function(block, rows) {
        shared <- !is.na(position[rows])
        block <- block[shared, , drop = FALSE]
        sources <- prior$sources[position[rows][shared], , drop = FALSE]
        cbind(colSums(block, na.rm = TRUE), crossprod(!is.na(block), sources))
    }))
    explained <- rowSums(sums[, -1L, drop = FALSE] * amounts) / sums[, 1L]
    unname(pmin(pmax(1 - explained, 0), 1))
}

# Sentences about the samples that known profiles suit poorly, or NULL.
.poorMatchNotice <- function(model, data) {
    named <- function(samples) {
        .format("{length(samples)} of {ncol(data$values)} samples
            ({(.firstFew(.sampleIds(data)[samples]))})")
    }
    unexplained <- model$match$unexplained
    lacking <- which(unexplained > .scaleConstants$poorUnexplained)
    unlike <- which(model$match$mismatch > .scaleConstants$poorMismatch)
    if (length(c(lacking, unlike)) == 0L) {
        return(NULL)
    }
    c(
        if (length(lacking) > 0L) {
            paste0(
                "The profiles leave up to ",
                round(100 * max(unexplained[lacking])), "% of the signal ",
                "unexplained in ", named(lacking), ". They may lack a source; ",
                "the shares are among those that they have."
            )
        },
        if (length(unlike) > 0L) {
            paste0(
                "The profiles are a poor fit to ", named(unlike), ", as when ",
                "they come from another platform. The shares then rest on the ",
                "best markers, and may be off by a factor per source: see ",
                "calibrateSources()."
            )
        },
        "sampleTable() has the figures."
    )
}

# Weights of the features of a referenceProfiles() result, from how much donors
# differ in the source that has most of each; NULL for other profiles.
.referencePrecision <- function(reference) {
    names <- if (is(reference, "SummarizedExperiment")) {
        SummarizedExperiment::assayNames(reference)
    }
    if (!identical(names, .referenceAssays)) {
        return(NULL)
    }
    assays <- lapply(SummarizedExperiment::assays(reference), as.matrix)
    leader <- max.col(assays$profile, "first")
    variance <- assays$spread[cbind(seq_along(leader), leader)]^2
    usual <- stats::median(variance, na.rm = TRUE)
    if (isTRUE(usual > 0)) {
        variance[is.na(variance)] <- usual
        usual / (variance + usual)
    }
}
