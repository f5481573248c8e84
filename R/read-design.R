# The checked design that both tests share.

# Headings of columns that tell whose sample it is.
.personHeading <- paste0(
    "^(patient|person|subject|donor|individual|participant|pair|mouse|animal)",
    "s?[._ ]?(id|no|nr|num|number)?$"
)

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

# Returns the `frame`, each sample's `block` if one was given, and the columns
# of the annotation that name `people`.
.readVariables <- function(design, data, block, mixtures) {
    if (!inherits(design, "formula") || length(design) != 2L) {
        .abort("design", "{.arg design} must be a formula with nothing on its
            left, such as {.code ~ age + group}.")
    }
    table <- mixtures$sampleData
    rows <- NULL
    if (!is.null(data)) {
        table <- .asFrame(data) %||% .abort("design", "{.arg data} must be a
            data frame with a row per sample, not {(.describe(data))}.")
        rows <- .matchSamples(table, mixtures, "data", kind = "design")
        table <- table[rows, , drop = FALSE]
    }
    checkOneOrder <- function(name) {
        if (is.unsorted(rows)) {
            .abort("design", "The rows of {.arg data} are in another order than
                the samples, and {.var {name}} could be in either.", "Make it a
                column of {.arg data}, and give that column's bare name.")
        }
    }
    frame <- .designFrame(design, table, mixtures, checkOneOrder)
    columns <- c(as.list(table), as.list(mixtures$sampleData))
    if (!is.null(block)) {
        if (length(block) > 1L && is.null(names(block))) checkOneOrder("block")
        mixtures$sampleData <- columns
        block <- .blankAsMissing(.perSample(block, mixtures, "block"))
    }
    list(
        frame = .withPeopleAsFactors(frame), block = block,
        people = columns[grepl(.personHeading, names(columns), TRUE)]
    )
}

.designFrame <- function(design, table, mixtures, checkOneOrder) {
    refuse <- function(e) {
        .abort(
            "design", "{.arg design} cannot be evaluated:
            {conditionMessage(e)}.", "Give its variables in {.arg data}.",
            if (ncol(table) > 0L) "There are {(.firstFew(names(table), 8L))}."
        )
    }
    terms <- tryCatch(stats::terms(design, data = table), error = refuse)
    heads <- lapply(labels(terms), function(x) all.names(str2lang(x))[[1L]])
    if (length(heads) == 0L || any(c("|", "||") %in% heads) ||
        attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
        .abort(
            "design", "{.arg design} needs a variable and an intercept, and can
            have no offset and no random effect.", "To compare other groups,
            {.fn relevel} them. Give each sample's person as {.arg block}."
        )
    }
    envir <- list2env(as.list(table)[nzchar(names(table))],
        parent = environment(design) %||% globalenv()
    )
    attr(terms, "predvars") <- .inSampleOrder(
        attr(terms, "variables"), envir, mixtures, checkOneOrder
    )
    frame <- tryCatch(
        stats::model.frame(terms, table, na.action = stats::na.pass),
        error = refuse
    )
    if (NROW(frame[[1L]]) != ncol(mixtures$values)) {
        .abort("design", "The variables of {.arg design} have
            {NROW(frame[[1L]])} value{?s}, but there are
            {ncol(mixtures$values)} samples.")
    }
    frame[] <- lapply(frame, .blankAsMissing)
    frame
}

# read.csv() leaves an empty cell of text blank, and that is no group.
.blankAsMissing <- function(x) {
    if (.isLabel(x)) replace(x, !nzchar(trimws(x)), NA) else x
}

# A formula can take variables from where it was written, as in `~ dose` or
# `~ table$group`. Each is replaced by its values in the samples' order. The
# table's own columns, which make up `envir`, are in that order already.
.inSampleOrder <- function(expr, envir, mixtures, checkOneOrder) {
    head <- if (is.call(expr)) deparse1(expr[[1L]]) else ""
    if (!head %in% c("", "$", "[[", "[", "with")) {
        expr[-1L] <- lapply(
            as.list(expr)[-1L], .inSampleOrder, envir, mixtures, checkOneOrder
        )
        return(expr)
    }
    inTable <- head %in% c("", "[") & all.vars(expr) %in% names(envir)
    value <- tryCatch(eval(expr, envir), error = function(e) NULL)
    if (any(inTable, !is.language(expr), is.null(value), !is.atomic(value))) {
        return(expr)
    }
    holder <- if (is.call(expr)) .holderOf(expr, envir)
    name <- deparse1(if (is.null(holder)) expr else expr[[2L]])
    holder <- holder %||% value
    if (!.isBySample(holder, mixtures)) {
        return(expr)
    }
    rows <- .matchSamples(holder, mixtures, name, kind = "design")
    if (is.null(attr(rows, "key"))) checkOneOrder(deparse1(expr))
    if (is.matrix(value)) value[rows, , drop = FALSE] else value[rows]
}

# A formula may also use lists of levels, or the data matrix itself.
.isBySample <- function(x, mixtures) {
    ids <- colnames(mixtures$values)
    roles <- vapply(.sampleKeys(x, ids), `[[`, "", "role")
    extra <- NROW(x) - ncol(mixtures$values)
    (extra == 0L || extra > 0L && "names" %in% roles) &&
        !any(colnames(x) %in% ids & is.matrix(x))
}

# The table that `expr` takes a whole column of, which may name its rows.
.holderOf <- function(expr, envir) {
    if (identical(expr[[1L]], as.name("[")) && nzchar(deparse1(expr[[3L]]))) {
        return(NULL)
    }
    holder <- eval(expr[[2L]], envir)
    if (is(holder, "SummarizedExperiment")) {
        holder <- SummarizedExperiment::colData(holder)
    }
    .asFrame(if (is(holder, "eSet")) Biobase::pData(holder) else holder)
}

# People who are numbered would be fitted as a slope. A heading settles it; the
# pattern of one sample per number and condition only suggests it.
.withPeopleAsFactors <- function(frame) {
    for (name in names(Filter(is.numeric, Filter(Negate(is.array), frame)))) {
        x <- frame[[name]]
        nValues <- length(unique(x))
        repeated <- mean(x %in% x[duplicated(x)]) > 1 / 2
        if (!all(.isWhole(x), nValues > 2L, repeated)) next
        groups <- Filter(function(other) NROW(unique(other)) < nValues, frame)
        if (grepl(.personHeading, sub(".*[$]", "", name), ignore.case = TRUE)) {
            .inform("design", "{.var {name}} holds numbers, which were taken as
                labels and not as a slope.")
            frame[[name]] <- factor(x)
        } else if (!startsWith(name, "I(") &&
            !anyDuplicated(data.frame(x, groups))) {
            .warn(
                "design", "{.var {name}} is fitted as a slope, but its numbers
                repeat as those of pairs do.", "For pairs write
                {.code factor({name})}, and for a slope {.code I({name})}."
            )
        }
    }
    frame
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
    last <- length(names)
    nColumns <- sum(terms == terms[[last]])
    if (is.null(coef) && nColumns > 1L) {
        .inform(
            "design", "Testing {.var {names[[last]]}} alone, the last of the
            {nColumns} coefficients of {.var {terms[[last]]}}.",
            "Choose another with {.arg coef}, or all of them with
            {.code coef = {deparse1(terms[[last]])}}."
        )
    }
    index <- coef %||% last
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

.checkNotConfounded <- function(matrix) {
    if (ncol(matrix) >= nrow(matrix)) {
        .abort("samples", "There are too few samples for the design:
            {nrow(matrix)}, for {ncol(matrix)} coefficients.")
    }
    parts <- qr(matrix)
    if (parts$rank < ncol(matrix)) {
        column <- parts$pivot[[parts$rank + 1L]]
        size <- sqrt(colSums(matrix^2))
        part <- abs(qr.coef(parts, matrix[, column])) * size
        used <- .firstFew(names(which(part > .roundingError * size[[column]])))
        used <- if (nzchar(used)) paste("follows from", used)
        .abort(
            "design", "The design is confounded: {colnames(matrix)[[column]]}
            {used %||% 'has no sample'}.",
            "Drop one of these terms. To compare groups of people who each give
            several samples, give the person as {.arg block} instead."
        )
    }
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
