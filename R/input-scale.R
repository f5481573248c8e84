# The scale that the values are on.

.methylationBound <- function(data, sample) {
    if (!is.null(data$image) || data$range[[1L]] < 0) {
        return(NULL)
    }
    bound <- if (data$range[[2L]] <= 1) 1 else if (data$range[[2L]] <= 100) 100
    level <- rowMeans(sample, na.rm = TRUE) / (bound %||% Inf)
    if (nrow(sample) >= 100L && mean(level > 0.6) > 0.1) bound
}

# The bound of the sources, for a user who has set none.
.defaultBound <- function(data) {
    if (is.null(data$upperBound)) {
        return(Inf)
    }
    .inform("scale", "The values look like methylation, so the profiles are kept
        from 0 to {data$upperBound}.")
    data$upperBound
}
