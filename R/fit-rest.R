# The profile of `Other`: all that a reference lacks, as one more source.

# Ratios that lie this many times further apart than usual are outliers.
.thinTail <- 10
# The lower tail of the log ratios has a standard deviation under 0.45 with
# matching profiles, and over 0.75 with another study's.
.bluntEdge <- 0.6
# The share of beta values that may be faulty, or miss their profiles.
.faultySites <- 0.05

# Adds the profile of the rest: what is left of the average sample once the
# known sources are taken out.
.withRestProfile <- function(prior, data) {
    average <- .averageSample(data, prior$rows)
    rest <- if (!is.null(data$upperBound)) {
        .restOfBounded(average, prior$sources, data$upperBound)
    } else {
        .restOfSignal(average, prior, data)
    }
    if (!isTRUE(rest$amount > 0.01 * rest$known)) {
        .abort("k", "{.arg sources} explains the samples, and leaves nothing for
            one more source.", "Give a profile for each source.")
    }
    profile <- pmin(rest$signal / rest$amount, data$upperBound %||% Inf)
    prior$sources <- `colnames<-`(cbind(prior$sources, profile), prior$names)
    prior$precision <- prior$precision * rest$precision
    prior
}

# The known sources can have neither more methylated nor more unmethylated DNA
# at a site than the sample has. A quantile regression finds the largest amounts
# that allow for both, and the rest makes them up to one whole.
.restOfBounded <- function(average, profiles, bound) {
    both <- c(average, bound - average) / bound
    basis <- rbind(profiles, bound - profiles) / bound
    weight <- 1
    for (round in 1:40) {
        amounts <- .nnls(basis * weight, both * weight)
        left <- both - drop(basis %*% amounts)
        weight <- sqrt(abs(.faultySites - (left < 0)) / pmax(abs(left), 0.005))
    }
    list(
        signal = pmax(average - drop(profiles %*% amounts), 0),
        amount = 1 - sum(amounts), known = sum(amounts), precision = 1
    )
}

# With matching profiles, the features that the rest lacks form a sharp lower
# edge in the ratios of sample to profiles, and that edge gives the known
# amounts. The blunter the edge, the more it shows the profiles' own errors, and
# the more the amounts come from a fit to the markers.
.restOfSignal <- function(average, prior, data) {
    profiles <- prior$sources
    amounts <- .largestAmounts(average, profiles)
    width <- .edgeWidth(average, drop(profiles %*% amounts))
    blunt <- .errsByFactors(data) * .fadeIn(width, .bluntEdge)
    fit <- .fitAverage(average, profiles, prior$precision, data)
    amounts <- (1 - blunt) * amounts + blunt * fit$amounts
    explained <- drop(profiles %*% amounts)
    # A marker's excess is more likely an error of its profile than the rest.
    # A feature that falls short of matching profiles joins the rest, so that it
    # is not chosen as a marker.
    isMarker <- seq_along(average) %in% fit$markers
    allowed <- explained * exp(2 * blunt * fit$scatter * isMarker)
    signal <- pmax(average - allowed, 0) +
        pmax(explained - average, 0) * (1 - blunt)
    # A feature whose rest is within the edge's noise is a doubtful marker.
    sure <- pmin(signal / (width * explained), 1, na.rm = TRUE)
    list(
        signal = signal, amount = sum(signal) / mean(colSums(profiles)),
        known = sum(amounts), precision = pmax(sure, blunt)
    )
}

# The standard deviation that the lowest log ratios of `sample` to `fitted`
# suggest. Outliers can lie below an edge, so the densest stretch decides.
.edgeWidth <- function(sample, fitted) {
    bright <- fitted >= stats::median(fitted[fitted > 0]) & sample > 0
    cuts <- c(0.005, 0.02, 0.05, 0.1)
    tail <- stats::quantile(log(sample / fitted)[bright], cuts, na.rm = TRUE)
    .zeroFilled(min(diff(tail) / diff(stats::qnorm(cuts))))
}

# The amounts of `profiles` at which their bright features begin to exceed
# `sample`. The rounds pass what one source takes on to the others.
.largestAmounts <- function(sample, profiles) {
    leader <- max.col(profiles, "first")
    level <- profiles[cbind(seq_along(leader), leader)]
    bright <- level >= stats::median(level[level > 0]) & sample > 0
    leader <- factor(leader, seq_len(ncol(profiles)))[bright]
    amounts <- rep(1, ncol(profiles))
    for (round in 1:20) {
        ratio <- log(sample / drop(profiles %*% amounts))[bright]
        step <- tapply(ratio, leader, .lowerEdge, default = -Inf)
        amounts <- amounts * exp(as.vector(step))
    }
    amounts
}

# The middle of the lowest percentile that is not a thin tail of outliers.
.lowerEdge <- function(values) {
    cuts <- stats::quantile(values, 0:100 / 100, names = FALSE)
    widths <- diff(cuts)
    first <- which.max(widths <= .thinTail * stats::median(widths))
    mean(cuts[first + 0:1])
}
