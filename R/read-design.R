# Turns a formula into the checked design that both tests share:
#   samples  the samples that have a value of every variable, and any signal
#   matrix   their model matrix, which has full rank and an intercept
#   term     for each column, the number of its term
#   coef     the columns to test
.readDesign <- function(mixtures, model, design, data, coef) {
    ids <- .sampleIds(mixtures)
    if (missing(design)) .abort("argument", "{.arg design} is missing.")
    if (!inherits(design, "formula") || length(design) != 2L) {
        .abort("design", "{.arg design} must be a formula with nothing on its
            left, such as {.code ~ age + group}.")
    }
    annotation <- .annotationOf(mixtures, data)
    design <- .withOrderedVariables(design, annotation, mixtures)
    frame <- .designFrame(design, annotation$table, length(ids))
    samples <- .completeSamples(frame, model$mixing, ids)
    matrix <- .modelMatrix(droplevels(frame[samples, , drop = FALSE]))
    .checkNotConfounded(matrix)
    term <- attr(matrix, "assign")
    labels <- c("", labels(attr(frame, "terms")))[term + 1L]
    coef <- .whichCoefficients(coef, colnames(matrix), labels)
    design <- list(samples = samples, matrix = matrix, term = term, coef = coef)
    design <- .addBatchTerm(design, mixtures$batch$labels[samples])
    for (column in coef) .checkReplicated(design$matrix, column, ids[samples])
    design
}

.designFrame <- function(design, annotation, nSamples) {
    terms <- .designTerms(design, annotation)
    frame <- .evaluateDesign(
        stats::model.frame(terms, annotation, na.action = stats::na.pass),
        annotation
    )
    if (NROW(frame[[1L]]) != nSamples) {
        .abort("design", "The variables of {.arg design} have
            {NROW(frame[[1L]])} value{?s}, but there are {nSamples} samples.")
    }
    # read.csv() leaves an empty cell of text blank, and that is no group.
    for (j in which(vapply(frame, .isLabel, NA))) {
        frame[[j]][!nzchar(trimws(frame[[j]]))] <- NA
    }
    frame
}

.designTerms <- function(design, annotation) {
    terms <- .evaluateDesign(
        stats::terms(design, data = annotation), annotation
    )
    if (length(labels(terms)) == 0L || attr(terms, "intercept") == 0L ||
        !is.null(attr(terms, "offset"))) {
        .abort(
            "design", "{.arg design} needs a variable and an intercept, and can
            have no offset.", "To compare other groups, {.fn relevel} them."
        )
    }
    for (variable in as.list(attr(terms, "variables"))) {
        if (is.call(variable) && deparse1(variable[[1L]]) %in% c("|", "||")) {
            .abort(
                "design", "{.arg design} can have no random effect, such as
                {.code {deparse1(variable)}}.", "Give pairs as a fixed term, as
                in {.code ~ patient + time}."
            )
        }
    }
    terms
}

.evaluateDesign <- function(expr, annotation) {
    tryCatch(expr, error = function(e) {
        .abort(
            "design", "{.arg design} cannot be evaluated:
            {conditionMessage(e)}.",
            if (ncol(annotation) == 0L) {
                "Give its variables in {.arg data}."
            } else {
                "The variables are {(.firstFew(names(annotation), 8L))}."
            }
        )
    })
}

.completeSamples <- function(frame, mixing, ids) {
    described <- stats::complete.cases(frame)
    present <- rowSums(mixing > 0, na.rm = TRUE) > 0
    if (!any(described & present)) {
        .abort("design", "No sample has a value of all of
            {.var {names(frame)}}.")
    }
    if (!all(described & present)) {
        .inform(
            "design",
            if (!all(described)) {
                "Left out {sum(!described)} sample{?s} with a missing value of
                {.var {names(Filter(anyNA, frame))}}:
                {(.firstFew(ids[!described]))}."
            },
            if (!all(present)) {
                "Left out {sum(!present)} empty sample{?s}:
                {(.firstFew(ids[!present]))}."
            }
        )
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
            "Drop one of these terms."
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

# A sample that the design fits exactly says nothing of its own variance, so no
# tested coefficient may rest on it.
.checkReplicated <- function(matrix, column, ids) {
    exact <- .roundingError
    influence <- abs(qr.resid(qr(matrix[, -column]), matrix[, column]))
    leverage <- stats::hat(matrix, intercept = FALSE)
    alone <- leverage > 1 - exact & influence > exact * max(influence)
    if (any(alone)) {
        .abort(
            "design", "{.var {colnames(matrix)[[column]]}} rests on a group of
            one: sample {(.firstFew(ids[alone]))}.",
            "Each group that is compared needs at least two samples."
        )
    }
}

# The `table` of a design's variables, with a row for each sample in the
# samples' order, and whether its rows were `moved` to get there.
.annotationOf <- function(mixtures, data) {
    if (is.null(data)) {
        return(list(table = mixtures$sampleData, moved = FALSE))
    }
    if (!is.data.frame(data) && !is(data, "DataFrame")) {
        .abort("design", "{.arg data} must be a data frame with a row per
            sample, not {(.describe(data))}.")
    }
    data <- as.data.frame(data, optional = TRUE)
    rows <- .matchSamples(data, mixtures, "data", kind = "design")
    list(table = data[rows, , drop = FALSE], moved = is.unsorted(rows))
}

# A formula can also take variables from where it was written, as in
# `~ table$group`. Those that name the samples are put in their order. The rest
# could be in the order of either the samples or the table, so these must agree.
.withOrderedVariables <- function(design, annotation, mixtures) {
    ids <- colnames(mixtures$values)
    ordered <- new.env(parent = environment(design) %||% globalenv())
    for (name in setdiff(all.vars(design), names(annotation$table))) {
        value <- get0(name, ordered)
        if (NROW(value) != ncol(mixtures$values)) next
        matched <- .bySampleName(value, ids)
        if (!is.null(matched)) {
            ordered[[name]] <- matched
        } else if (annotation$moved) {
            .abort(
                "design", "The rows of {.arg data} are in another order than
                the samples, and {.var {name}} could be in either.",
                "Use only the columns of {.arg data} in {.arg design}, by their
                bare names."
            )
        }
    }
    environment(design) <- ordered
    design
}

# A vector or table in the order of `ids`, or NULL if it does not name them all.
.bySampleName <- function(value, ids) {
    isTable <- length(dim(value)) == 2L
    rows <- match(ids, if (isTable) rownames(value) else names(value))
    if (length(rows) > 0L && !anyNA(rows) && !anyDuplicated(rows)) {
        if (isTable) value[rows, , drop = FALSE] else value[rows]
    }
}
