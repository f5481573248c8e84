# The variables of a design, as a model frame in the samples' order.

# Headings of columns that tell whose sample it is.
.personHeading <- paste0(
    "^(patient|person|subject|donor|individual|participant|pair|mouse|animal)",
    "s?[._ ]?(id|no|nr|num|number)?$"
)

# Returns the `frame`, each sample's `block` if one was given, and the columns
# of the annotation that name `people`.
.readVariables <- function(design, data, block, mixtures) {
    if (!inherits(design, "formula") || length(design) != 2L) {
        .abort("design", "{.arg design} must be a formula with nothing on its
            left, such as {.code ~ age + group}.")
    }
    annotation <- .annotationOf(data, mixtures)
    frame <- .designFrame(design, annotation, mixtures)
    columns <- c(as.list(annotation$table), as.list(mixtures$sampleData))
    if (!is.null(block)) {
        if (length(block) > 1L && is.null(names(block))) {
            .checkOneOrder(annotation, "block")
        }
        mixtures$sampleData <- columns
        block <- .blankAsMissing(.perSample(block, mixtures, "block"))
    }
    list(
        frame = .withPeopleAsFactors(frame), block = block,
        people = columns[grepl(.personHeading, names(columns), TRUE)]
    )
}

# The `table` of a design's variables, with a row for each sample in the
# samples' order, and whether its rows were `moved` to get there.
.annotationOf <- function(data, mixtures) {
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

.checkOneOrder <- function(annotation, name) {
    if (annotation$moved) {
        .abort(
            "design", "The rows of {.arg data} are in another order than the
            samples, and {.var {name}} could be in either.",
            "Make it a column of {.arg data}, and give that column's bare name."
        )
    }
}

.designFrame <- function(design, annotation, mixtures) {
    table <- annotation$table
    terms <- .designTerms(design, table)
    envir <- list2env(as.list(table)[nzchar(names(table))],
        parent = environment(design) %||% globalenv()
    )
    attr(terms, "predvars") <- .inSampleOrder(
        attr(terms, "variables"), envir, annotation, mixtures
    )
    frame <- .evaluateDesign(
        stats::model.frame(terms, table, na.action = stats::na.pass), table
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
# `~ table$group`. Each is replaced by its values in the samples' order.
.inSampleOrder <- function(expr, envir, annotation, mixtures) {
    if (is.call(expr) && !deparse1(expr[[1L]]) %in% c("$", "[[", "[", "with")) {
        expr[-1L] <- lapply(
            as.list(expr)[-1L], .inSampleOrder, envir, annotation, mixtures
        )
        return(expr)
    }
    if (!is.language(expr) || .usesTable(expr, annotation$table)) {
        return(expr)
    }
    .valuesInOrder(expr, envir, annotation, mixtures)
}

.valuesInOrder <- function(expr, envir, annotation, mixtures) {
    value <- tryCatch(eval(expr, envir), error = function(e) NULL)
    holder <- if (is.call(expr) && !is.null(value)) .holderOf(expr, envir)
    name <- deparse1(if (is.null(holder)) expr else expr[[2L]])
    holder <- holder %||% value
    if (!is.atomic(value) || !.isBySample(holder, mixtures)) {
        return(expr)
    }
    rows <- .matchSamples(holder, mixtures, name, kind = "design")
    if (is.null(attr(rows, "key"))) .checkOneOrder(annotation, deparse1(expr))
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

# Whether `expr` is a column of the table, or picks values by one.
.usesTable <- function(expr, table) {
    (is.name(expr) || identical(expr[[1L]], as.name("["))) &&
        any(all.vars(expr) %in% names(table))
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
    if (is(holder, "eSet")) holder <- Biobase::pData(holder)
    if (is(holder, "DataFrame") || is.data.frame(holder)) {
        as.data.frame(holder, optional = TRUE)
    }
}

.designTerms <- function(design, table) {
    terms <- .evaluateDesign(stats::terms(design, data = table), table)
    if (length(labels(terms)) == 0L || attr(terms, "intercept") == 0L ||
        !is.null(attr(terms, "offset"))) {
        .abort(
            "design", "{.arg design} needs a variable and an intercept, and can
            have no offset.", "To compare other groups, {.fn relevel} them."
        )
    }
    if (any(c("|", "||") %in% vapply(labels(terms), function(label) {
        all.names(str2lang(label))[[1L]]
    }, ""))) {
        .abort("design", "{.arg design} can have no random effect. Give the
            person that each sample comes from as {.arg block}.")
    }
    terms
}

.evaluateDesign <- function(expr, table) {
    tryCatch(expr, error = function(e) {
        .abort(
            "design", "{.arg design} cannot be evaluated:
            {conditionMessage(e)}.",
            if (ncol(table) == 0L) {
                "Give its variables in {.arg data}."
            } else {
                "The variables are {(.firstFew(names(table), 8L))}."
            }
        )
    })
}

# People who are numbered would be fitted as a slope. A heading settles it; the
# pattern of one sample per number and condition only suggests it.
.withPeopleAsFactors <- function(frame) {
    for (name in names(Filter(.isRepeatedNumber, frame))) {
        others <- frame[setdiff(names(frame), name)]
        if (grepl(.personHeading, sub(".*[$]", "", name), ignore.case = TRUE)) {
            .inform("design", "{.var {name}} holds numbers, which were taken as
                labels and not as a slope.")
            frame[[name]] <- factor(frame[[name]])
        } else if (.looksPaired(frame[[name]], others) &&
            !startsWith(name, "I(")) {
            .warn(
                "design", "{.var {name}} is fitted as a slope, but its numbers
                repeat as those of pairs do.", "For pairs write
                {.code factor({name})}, and for a slope {.code I({name})}."
            )
        }
    }
    frame
}

.isRepeatedNumber <- function(x) {
    is.numeric(x) && is.null(dim(x)) && all(x == round(x), na.rm = TRUE) &&
        length(unique(x)) > 2L && mean(x %in% x[duplicated(x)]) > 1 / 2
}

.looksPaired <- function(x, others) {
    groups <- Filter(function(v) NROW(unique(v)) < length(unique(x)), others)
    length(groups) > 0L && !anyDuplicated(data.frame(x, groups))
}
