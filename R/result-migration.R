# Results that earlier releases saved, in the present format. The data and each
# model are brought up to date when they are asked for.

.presentData <- function(fit) {
    data <- fit@data
    if (fit@formatVersion < 2L) {
        data$excluded <- integer()
        data$empty <- data$totals == 0
        model <- fit@models[[1L]]
        if (.isInFile(data$values)) {
            data$values <- .newLink(
                data$values, data[c("usable", "totals")],
                names = list(rownames(model$sources), rownames(model$mixing)),
                stamp = NULL
            )
        }
    }
    if (fit@formatVersion < 3L) {
        names(data)[names(data) == "twin"] <- "firstCopy"
        data$distinct <- unique(data$firstCopy)
    }
    if (fit@formatVersion < 4L) data$genes <- .catalogueGenes(data)
    data
}

# Before format 4, a model was a list of optional fields, and the `control` said
# which kind of fit had made it. A stored S stays as it is.
.presentModel <- function(old, fit) {
    if (fit@formatVersion >= 4L) {
        return(old)
    }
    data <- .presentData(fit)
    control <- fit@control
    table <- .formerTable(old, control)
    model <- .newModel(
        data, old$mixing, old$sampleFactor, table,
        .formerUnit(old, control, table$origin),
        sectors = old$sectors[names(old$sectors) != "closeness"],
        rowSums = old$rowSums, samples = as.list(old[["match"]]),
        notes = .formerNotes(old, data)
    )
    kept <- intersect(c("sources", "calibration", "noise"), names(old))
    model[kept] <- old[kept]
    model$estimator <- .formerEstimator(old, model, data, control)
    if (!is.null(old$kind)) {
        return(model)
    }
    .nameSources(list(model), data, control)[[1L]]
}

.formerTable <- function(old, control) {
    table <- old[intersect(names(.sourceColumns), names(old))]
    bundled <- identical(control$search$name, "bundles")
    table$origin <- switch(control$method,
        "known markers" = "markers",
        "known sources" = "profile",
        "known mixing" = "mixing",
        "known tissue" = ifelse(old$counted %||% TRUE, "markers", "bundle"),
        if (bundled) "bundle" else "corner"
    )
    members <- old$members %||% control$prior$markers
    if (!is.null(members)) {
        table$members <- lapply(seq_len(ncol(old$mixing)), function(j) {
            as.integer(unlist(members[j]))
        })
    }
    table$scores <- if (control$method == "known tissue") {
        lapply(table$members, .scoresByRank)
    } else {
        old$sectors$closeness[old$sectors$chosen]
    }
    table
}

.formerUnit <- function(old, control, origin) {
    if (!is.null(old$calibration) || any(origin %in% c("profile", "mixing"))) {
        "given"
    } else if (control$method == "known tissue") {
        "cells"
    } else {
        if (all(origin == "bundle")) "relative" else "signal"
    }
}

.formerNotes <- function(old, data) {
    notes <- as.character(old$notes)
    names(notes) <- ifelse(grepl("signal per cell", notes), "content", "tissue")
    if (!is.null(old[["match"]])) notes <- .poorMatchNote(old[["match"]], data)
    if (is.null(old$calibration)) notes else .notesAfterCalibration(notes)
}

.formerEstimator <- function(old, model, data, control) {
    prior <- if (is.null(control$reestimation)) control$prior
    if (!is.null(old$tissue)) {
        .formerTissue(old$tissue, data)
    } else if (!is.null(prior$sources)) {
        .referenceEstimator(
            prior$rows, prior$sources, prior$precision, isTRUE(prior$rest)
        )
    } else if (!is.null(old$recipes)) {
        edges <- Map(function(rows, own) {
            turned <- own$turned %||% FALSE
            baseline <- turned * (data$upperBound %||% 0)
            .markerEdge(rows, cbind(own$level), baseline, turned, own$weights)
        }, old$members, old$recipes)
        .markerEstimator(edges, diag(length(edges)), data$range[[1L]] < 0)
    } else if (!is.null(old$sectors$closeness) && control$upperBound == Inf) {
        .estimatorFromMembers(model, data)
    } else {
        model$estimator
    }
}

# Bundles of data in memory were saved without their weights.
.estimatorFromMembers <- function(model, data) {
    edges <- lapply(model$table$members, function(rows) {
        x <- .scaleColumns(.readUsable(data, rows), model$sampleFactor)
        .markerEdge(rows, x)
    })
    total <- function(x) colSums(x * model$sampleFactor, na.rm = TRUE)
    amounts <- .edgeAmounts(edges, .rowReader(data))
    .markerEstimator(edges, diag(total(model$mixing) / total(amounts)))
}

.formerTissue <- function(tissue, data) {
    edgeOf <- function(own, unit = own$unit) {
        .markerEdge(
            own$rows, cbind(own$means / unit), weights = own$weights %||% 1
        )
    }
    found <- mean(.markersOf("Housekeeping") %in% data$genes$symbol)
    list(
        kind = "tissue", edges = lapply(tissue$edges, edgeOf), yardstick = list(
            edge = edgeOf(tissue$yardstick, 1),
            silent = .silentRows(data, found)
        ),
        cells = cbind(tissue$cells, parent = NA, measured = TRUE),
        form = "former", loadings = diag(nrow(tissue$cells))
    )
}
