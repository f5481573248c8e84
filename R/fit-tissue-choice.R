# Which tissue the data are of, judged by the levels of the catalogue's markers.

# A type with fewer markers in the data is not looked for.
.fewestMarkers <- 3L
# The dimmer markers of a type reach about this level in its own cells.
.dimLevel <- 1.2
# No type counts for more of a sample, so that one bright list decides nothing.
.mostOfOneType <- 0.5
# An organ's own cells make up at least this share of it.
.leastOfOrgan <- 0.2
# Stray signal in the markers of stromal cells, relative to that of blood cells.
.mostStromaInBlood <- 0.1
# Genes of cell division speak for a tumour as surely as an organ's cells do for
# that organ when they reach this level. Resting organs have a tenth of it.
.tumourDivision <- 0.2
# An organ that is not listed has these besides the types found in tumours.
.muralCells <- c("Pericyte", "Smooth muscle")

# The tissue's `name` and the `reason` for it. `tissue` is the user's, or NULL;
# `means` are the mean levels of the catalogue's genes, NA if not measured.
.chooseTissue <- function(tissue, means) {
    evidence <- .typeEvidence(means)
    division <- stats::median(means[.markersOf("Cell division")], na.rm = TRUE)
    best <- .likeliestTissue(evidence, max(division, 0, na.rm = TRUE))
    if (is.null(tissue)) {
        return(best)
    }
    given <- sum(evidence[.typesOf(tissue)$source])
    rival <- sum(evidence[.typesOf(best$name)$source])
    # The cells of a tumour, or of an organ that is not listed, can be any.
    if (!tissue %in% c("tumour", "other") &&
        given < max(.leastOfOrgan, rival / 2)) {
        .abort(
            "tissue", "The cell types of {tissue} were not found: their markers
            are too faint.", "The data look like {.val {best$name}},
            {best$reason}. Leave {.arg tissue} out to take that."
        )
    }
    if (best$name == "blood" && tissue != "blood") {
        .warn(
            "tissue", "The data look like blood, {best$reason}.",
            "Unless they are from a lymphoid organ or a cancer of blood cells,
            use {.code tissue = \"blood\"}."
        )
    }
    list(name = tissue, reason = "as asked")
}

# Roughly each type's share of the RNA. It goes by the dimmer markers, as some
# bright ones are found in other tissues too. A type whose genes are missing
# more often than housekeeping genes was filtered out for being absent.
.typeEvidence <- function(means) {
    cells <- .catalogue()[.catalogue()$kind == "cell type", ]
    cells <- cells[!duplicated(paste(cells$source, cells$feature)), ]
    usual <- mean(!is.na(means[.markersOf("Housekeeping")]))
    vapply(split(unname(means[cells$feature]), cells$source), function(own) {
        seen <- own[!is.na(own)]
        if (length(seen) < .fewestMarkers) {
            return(0)
        }
        dim <- sort(seen)[[ceiling(length(seen) / 4)]]
        coverage <- min(length(seen) / length(own) / usual, 1)
        coverage * min(dim / .dimLevel, .mostOfOneType)
    }, numeric(1))
}

.likeliestTissue <- function(evidence, division) {
    types <- lapply(
        stats::setNames(nm = setdiff(.catalogue()$tissue, "any")), .typesOf
    )
    share <- function(own, lineages) {
        sum(evidence[own$source[own$lineage %in% lineages]])
    }
    infiltrate <- share(types$tumour, c("immune", "stromal"))
    scores <- vapply(types, share, numeric(1), "parenchymal")
    scores[["fat"]] <- evidence[["Adipocyte"]]
    # Blood has no vessel walls, and a tumour must leave room for its own cells.
    blood <- share(types$blood, "immune")
    isBlood <- blood > .leastOfOrgan &&
        share(types$tumour, "stromal") < blood * .mostStromaInBlood
    scores[["blood"]] <- if (isBlood) blood else 0
    scores[["tumour"]] <- division / .tumourDivision *
        (infiltrate < 1 && !isBlood)
    name <- names(which.max(c(scores, other = .leastOfOrgan)))
    found <- sort(evidence[.typesOf(name)$source], decreasing = TRUE)
    list(name = name, reason = switch(name,
        tumour = "as many cells divide, and no healthy organ fits better",
        other = "as no listed organ's cells stand out, and few cells divide",
        paste0(
            "as the markers of its cells are bright (",
            toString(utils::head(names(found), 3L)), ")"
        )
    ))
}

# The `source` and `lineage` of a tissue's cells. Platelets and red cells have
# no lineage, and are not counted as cells.
.typesOf <- function(tissue) {
    markers <- .catalogue()
    inside <- markers$tissue == tissue
    if (tissue == "other") {
        inside <- markers$tissue == "tumour" | markers$source %in% .muralCells
    }
    markers <- markers[inside, ]
    first <- !duplicated(markers$source) & !is.na(markers$lineage)
    list(source = markers$source[first], lineage = markers$lineage[first])
}
