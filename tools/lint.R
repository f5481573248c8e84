# Lints all R code. Run from the package's root, with the package installed.
library(conemix)
library(testthat)

topLevelNames <- function(file) {
    assigned <- Filter(function(code) {
        is.call(code) && identical(code[[1L]], quote(`<-`)) &&
            !is.call(code[[2L]])
    }, as.list(parse(file)))
    vapply(assigned, function(code) as.character(code[[2L]]), character(1))
}

# Files that share an environment override each other's names without a word.
definedTwice <- function(files) {
    names <- lapply(files, topLevelNames)
    places <- split(rep(files, lengths(names)), unlist(names))
    places <- places[lengths(places) > 1L]
    sprintf(
        "%s is defined more than once: %s", names(places),
        vapply(places, toString, character(1))
    )
}

# The files that other benchmarks source.
sharedByBenchmarks <- function() {
    scripts <- Sys.glob("inst/benchmarks/*.R")
    calls <- grep("^source[(]", unlist(lapply(scripts, readLines)),
        value = TRUE
    )
    scripts[basename(scripts) %in% sub('.*["/](.+[.]R)".*', "\\1", calls)]
}

# lintr looks for what a file does not define itself on the search path.
helpers <- Sys.glob("tests/testthat/helper-*.R")
shared <- attach(NULL, name = "shared")
for (name in unlist(lapply(c(helpers, sharedByBenchmarks()), topLevelNames))) {
    if (!exists(name)) assign(name, function(...) NULL, shared)
}

twice <- c(definedTwice(Sys.glob("R/*.R")), definedTwice(helpers))
lints <- c(lintr::lint_package(), lintr::lint_dir("tools"))
writeLines(twice)
for (found in lints) print(found)
quit(status = length(twice) + length(lints) > 0L)
