# The one step that names the sources of a fit, by the catalogue. It follows
# the search, so names cannot steer that.

# The `models` with the `name`, `kind` and `lineage` of their sources.
.nameSources <- function(models, data, control) {
    models <- lapply(models, .namedAfterTypes)
    if (!anyNA(models[[1L]]$table$kind)) {
        return(models)
    }
    Map(function(model, matches) {
        if (!is.null(matches)) {
            matches$name <- ifelse(
                matches$tied, paste(matches$best, "or", matches$runnerUp),
                matches$best
            )
            # A reference's types are no artefacts, whatever their genes.
            apt <- matches$kind %in% "cell type" |
                model$table$origin != "profile"
            named <- matches$good & is.na(model$table$kind) & apt
            columns <- c("name", "kind", "lineage")
            model$table[named, columns] <- matches[named, columns]
        }
        model
    }, models, .catalogueMatches(models, data, control))
}

# A source that the user called after a cell type is taken to be one.
.namedAfterTypes <- function(model) {
    types <- .catalogueSources()
    types <- types[types$kind == "cell type", c("source", "kind", "lineage")]
    plain <- function(names) sub("([ ._]cell)?s?$", "", names)
    at <- match(plain(colnames(model$mixing)), plain(types$source))
    if (!all(is.na(at))) {
        model$table[!is.na(at), c("name", "kind", "lineage")] <-
            types[at[!is.na(at)], ]
    }
    model
}

# For each of the `models`, the table of .nameSets(), or NULL if the data have
# no gene of the catalogue. Members that have scores are a source's best
# markers. Otherwise its `n` best by S count too, which are sought among the
# catalogue's genes and an even sample of the other rows.
.catalogueMatches <- function(models, data, control, n = 100L, maxFdr = 0.05) {
    known <- .catalogueSets(data)
    if (is.null(known)) {
        return(list(NULL))
    }
    if (any(lengths(models[[1L]]$table$scores) > 0L)) {
        # The smaller models of a search hold some of the largest one's bundles.
        all <- models[[length(models)]]$table$members
        matches <- .nameSets(all, known, maxFdr)
        return(lapply(models, function(model) {
            matches[match(model$table$members, all), ]
        }))
    }
    rows <- union(
        .someRows(data$usable), intersect(data$usable, data$genes$row)
    )
    known$nFeatures <- length(rows)
    Map(function(model, sources) {
        own <- Map(union, model$table$members, .mostSpecific(sources, rows, n))
        .nameSets(own, known, maxFdr, nBest = max(lengths(own)))
    }, models, .sourcesIn(rows, models, data, control))
}

# Some rows of each model's S.
.sourcesIn <- function(rows, models, data, control) {
    stored <- lapply(
        models, function(model) model$sources[rows, , drop = FALSE]
    )
    if (!any(vapply(stored, is.null, NA))) {
        return(stored)
    }
    .fitSources(
        .readRows(data$values, rows), lapply(models, `[[`, "mixing"),
        models[[1L]]$sampleFactor, control$upperBound, .checkCompute(1L)
    )
}

# For each source, the `n` of the `rows` in which it leads the others by most.
# The offset keeps dim features from leading by chance.
.mostSpecific <- function(sources, rows, n) {
    leader <- max.col(sources, "first")
    top <- sources[cbind(seq_along(leader), leader)]
    offset <- stats::median(top) / 10 + .Machine$double.xmin
    ranked <- order(-top / (pmax(.runnerUp(sources, leader), 0) + offset))
    leader <- factor(leader, seq_len(ncol(sources)))
    lapply(split(rows[ranked], leader[ranked]), utils::head, n)
}

# In a cohort, programmes and technical sources take no share, unless no other
# source would be left to take it.
.withoutProgrammes <- function(model) {
    counted <- model$table$counted & model$table$kind %in% c(NA, "cell type")
    if (model$unit == "relative" && any(counted)) model$table$counted <- counted
    model
}
