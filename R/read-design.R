# The checked design that both tests share.

# Turns a formula into:
#   samples  the samples that have a value of every variable, and any signal
#   matrix   their model matrix, which has full rank and an intercept
#   term     for each column, the number of its term
#   coef     the columns to test
#   block    for each sample, the number of its person; its own if none is given
#   people   without `block`, the annotation that could have been given as such
.readDesign <- function(mixtures, model, design, data, coef, block = NULL) {
    variables <- .readVariables(design, data, block, mixtures)
    frame <- variables$frame
    ids <- .sampleIds(mixtures)
    needed <- c(as.list(frame), if (!is.null(block)) variables["block"])
    samples <- .completeSamples(needed, model$mixing, ids)
    matrix <- .modelMatrix(droplevels(frame[samples, , drop = FALSE]))
    .checkNotConfounded(matrix)
    term <- attr(matrix, "assign")
    labels <- c("", labels(attr(frame, "terms")))[term + 1L]
    person <- (variables$block %||% seq_along(ids))[samples]
    design <- list(
        samples = samples, matrix = matrix, term = term,
        coef = .whichCoefficients(coef, colnames(matrix), labels),
        block = match(person, unique(person)),
        people = if (is.null(block)) lapply(variables$people, `[`, samples)
    )
    design <- .addBatchTerm(design, mixtures$batch$labels[samples])
    for (column in design$coef) .checkReplicated(design, column, ids[samples])
    design
}

.completeSamples <- function(frame, mixing, ids) {
    described <- do.call(stats::complete.cases, unname(frame))
    present <- rowSums(mixing > 0, na.rm = TRUE) > 0
    if (!any(described & present)) {
        .abort("design", "No sample has a value of all of
            {.var {names(frame)}}.")
    }
    if (!all(described)) {
        .inform("design", "Left out {sum(!described)} sample{?s} with a missing
            value of {.var {names(Filter(anyNA, frame))}}:
            {(.firstFew(ids[!described]))}.")
    }
    if (!all(present)) {
        .inform("design", "Left out {sum(!present)} empty sample{?s}:
            {(.firstFew(ids[!present]))}.")
    }
    unname(which(described & present))
}

.modelMatrix <- function(frame) {
    constant <- names(Filter(function(x) NROW(unique(x)) < 2L, frame))
    if (length(constant) > 0L) {
        .abort("design", "{.var {constant}} {?is/are} the same in all samples,
            so there is nothing to compare.")
    }
    matrix <- stats::model.matrix(attr(frame, "terms"), frame)
    infinite <- colnames(matrix)[colSums(!is.finite(matrix)) > 0]
    if (length(infinite) > 0L) {
        .abort("design", "{.var {infinite}} {?has/have} infinite values.")
    }
    matrix
}

# `terms` has the label of each column's term, which stands for all its columns.
.whichCoefficients <- function(coef, names, terms) {
    index <- coef %||% .lastCoefficient(names, terms)
    if (is.character(index)) {
        index <- unlist(lapply(index, function(name) {
            whole <- !name %in% names && name %in% terms
            if (whole) which(terms == name) else match(name, names)
        }))
    }
    if (!is.numeric(index) || length(index) == 0L ||
        !all(index %in% seq_along(names)[-1L])) {
        .abort(
            "design", "{.arg coef} must name or number coefficients of the
            design other than the intercept, not {(.describe(coef))}.",
            "From the second on, they are {(.firstFew(names[-1L], 8L))}."
        )
    }
    unique(as.integer(index))
}

# The last column of a term with several is seldom all that was meant.
.lastCoefficient <- function(names, terms) {
    last <- length(names)
    nColumns <- sum(terms == terms[[last]])
    if (nColumns > 1L) {
        .inform(
            "design", "Testing {.var {names[[last]]}} alone, the last of the
            {nColumns} coefficients of {.var {terms[[last]]}}.",
            "Choose another with {.arg coef}, or all of them with
            {.code coef = {deparse1(terms[[last]])}}."
        )
    }
    last
}

.checkNotConfounded <- function(matrix) {
    if (ncol(matrix) >= nrow(matrix)) {
        .abort("samples", "There are too few samples for the design:
            {nrow(matrix)}, for {ncol(matrix)} coefficients.")
    }
    parts <- qr(matrix)
    if (parts$rank < ncol(matrix)) {
        .abort(
            "design", "The design is confounded:
            {(.firstAlias(matrix, parts))}.",
            "Drop one of these terms. To compare groups of people who each give
            several samples, give the person as {.arg block} instead."
        )
    }
}

# Words for a column that follows from the others; `parts` is the matrix's QR.
.firstAlias <- function(matrix, parts) {
    column <- parts$pivot[[parts$rank + 1L]]
    size <- sqrt(colSums(matrix^2))
    part <- abs(qr.coef(parts, matrix[, column])) * size
    used <- names(which(part > .roundingError * size[[column]]))
    if (length(used) == 0L) {
        return(paste(colnames(matrix)[[column]], "has no sample"))
    }
    paste(colnames(matrix)[[column]], "follows from", .firstFew(used))
}

# Taking batches out of the data used up degrees of freedom, and some of any
# difference that follows them, so they are covariates of every test.
.addBatchTerm <- function(design, batch) {
    if (length(unique(batch)) < 2L) {
        return(design)
    }
    extra <- stats::model.matrix(~ factor(batch))[, -1L, drop = FALSE]
    others <- cbind(design$matrix[, -design$coef, drop = FALSE], extra)
    parts <- qr(others)
    nOwn <- ncol(others) - ncol(extra)
    new <- setdiff(parts$pivot[seq_len(parts$rank)], seq_len(nOwn)) - nOwn
    colnames(extra) <- paste("batch", levels(factor(batch))[-1L])
    design$matrix <- cbind(design$matrix, extra[, new, drop = FALSE])
    design$term <- c(design$term, rep(max(design$term) + 1L, length(new)))
    .checkNotConfounded(design$matrix)
    design
}

# The part of a column that the other columns do not explain. Its coefficient
# weighs the samples in proportion to this.
.influence <- function(matrix, column) {
    qr.resid(qr(matrix[, -column, drop = FALSE]), matrix[, column])
}

# What the design fits exactly says nothing of its own variance, so no tested
# coefficient may rest on such a sample, or on such a person.
.checkReplicated <- function(design, column, ids) {
    influence <- .influence(design$matrix, column)
    weight <- drop(rowsum(influence^2, design$block))
    fitted <- rowsum(influence * qr.Q(qr(design$matrix)), design$block)
    alone <- rowSums(fitted^2) > (1 - .roundingError) * weight &
        weight > .roundingError * max(weight)
    if (any(alone)) {
        .abort(
            "design", "{.var {colnames(design$matrix)[[column]]}} rests on a
            group of one: sample {(.firstFew(ids[alone[design$block]]))}.",
            "Each group that is compared needs at least two samples, and with
            {.arg block} two people."
        )
    }
}
