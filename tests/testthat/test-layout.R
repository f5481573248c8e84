# The rules of CONTRIBUTING.md's map, checked on the sources.
floors <- c("RcppExports", "utils", "read", "step", "fit", "result")

# The second place is where R CMD check unpacks the package.
folders <- test_path("..", "..", c("R", "00_pkg_src/conemix/R"))
paths <- Sys.glob(file.path(folders, "*.R"))
skip_if(length(paths) == 0, "the package's sources are not at hand")
parsed <- lapply(paths, parse, keep.source = FALSE)
names(parsed) <- sub("[.]R$", "", basename(paths))

# The file in which each top-level name is defined.
defined <- lapply(parsed, function(code) {
    assignments <- Filter(function(e) is.call(e) && e[[1]] == "<-", code)
    vapply(assignments, function(e) as.character(e[[2]])[[1]], "")
})
home <- stats::setNames(rep(names(defined), lengths(defined)), unlist(defined))

# Messages call functions too, so internal names are looked for in the text.
mentions <- lapply(parsed, function(code) {
    text <- unlist(lapply(code, deparse))
    found <- gregexpr("(?<![\\w.])[.]\\w+", text, perl = TRUE)
    found <- unlist(regmatches(text, found))
    found[found %in% names(home)]
})
uses <- unique(data.frame(
    from = rep(names(mentions), lengths(mentions)), name = unlist(mentions),
    to = home[unlist(mentions)], row.names = NULL
))
uses <- uses[uses$from != uses$to, ]
inWords <- function(uses) sprintf("%s uses %s", uses$from, uses$name)

test_that("no file uses a higher floor", {
    level <- function(file) match(sub("-.*", "", file), floors, nomatch = 99)
    upward <- uses[level(uses$to) > level(uses$from), ]
    expect_equal(inWords(upward), character())
})

test_that("no files use each other in a circle", {
    # A use is part of no circle if nothing leads to it, or on from it.
    repeat {
        inside <- uses$from %in% uses$to & uses$to %in% uses$from
        if (all(inside)) break
        uses <- uses[inside, ]
    }
    expect_equal(inWords(uses), character())
})

test_that("every internal name is used", {
    counts <- table(unlist(mentions))
    expect_equal(names(counts)[counts == 1], character())
})

test_that("an export is in the file of its name, or of its family", {
    families <- list(
        matchSources = c("mixingAccuracy", "sourceAccuracy"),
        mixingMatrix = c(
            "sourceMatrix", "nSources", "nmiTable", "coneEdges", "sourceNames",
            "sourceNames<-", "sourceImages"
        ),
        mixingProportions = "relativeAbundance",
        markerFeatures = "markerTable",
        plot = c("plotProportions", "plotActivity", "plotMarkers", "plotNmi"),
        plotSources = "plotSourceImages",
        sectorCluster = c("detectEdges", "selectEdges", "projectOnCone")
    )
    exports <- intersect(getNamespaceExports("conemix"), names(home))
    expected <- stats::setNames(nm = exports)
    expected[unlist(families)] <- rep(names(families), lengths(families))
    expect_equal(home[exports], expected)
})
