# Installs whatever is missing for a purpose: demo, test, check or benchmarks.
# Debian's built packages come first; the rest come from CRAN or Bioconductor.

declared <- function(fields) {
    entries <- unlist(strsplit(read.dcf("DESCRIPTION", fields), ","))
    setdiff(trimws(sub("[(].*", "", entries[!is.na(entries)])), "R")
}

forVignettes <- c("BiocStyle", "knitr", "rmarkdown")

needed <- function(purpose) {
    c(declared(c("Imports", "LinkingTo")), switch(purpose,
        demo = "qusage",
        test = setdiff(declared("Suggests"), forVignettes),
        check = c(declared("Suggests"), "lintr", "roxygen2"),
        benchmarks = c(
            "clue", "fastICA", "HDF5Array", "nnls", "RcppML", "withr"
        ),
        stop("The purpose must be demo, test, check or benchmarks.")
    ))
}

absent <- function(packages) {
    packages[!nzchar(vapply(packages, function(name) {
        system.file(package = name)
    }, character(1)))]
}

# Programs, and the Debian packages that hold them.
absentPrograms <- function(purpose) {
    programs <- c(make = "make", if (purpose == "check") {
        c(
            "clang-format" = "clang-format", "clang-tidy" = "clang-tidy",
            pandoc = "pandoc", qpdf = "qpdf"
        )
    })
    programs[!nzchar(Sys.which(names(programs)))]
}

installFromApt <- function(packages, programs) {
    asRoot <- if (Sys.info()[["effective_user"]] != "root") "sudo"
    if (!all(nzchar(Sys.which(c("apt-get", asRoot))))) {
        return(invisible())
    }
    apt <- function(...) {
        command <- c(asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get")
        system2(command[[1L]], c(command[-1L], "-qq", ...))
    }
    apt("update")
    offered <- system2("apt-cache", c("pkgnames", "r-"), stdout = TRUE)
    wanted <- outer(c("r-cran-", "r-bioc-"), tolower(packages), paste0)
    wanted <- c(intersect(wanted, offered), programs)
    if (length(wanted) > 0L) {
        apt("install", "-y", "--no-install-recommends", wanted)
    }
}

# CRAN is asked first, so that only its gaps need Bioconductor's repository.
installFromSource <- function(packages) {
    if (!any(startsWith(getOption("repos", ""), "http"))) {
        utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
    }
    onCran <- intersect(packages, rownames(utils::available.packages()))
    if (length(onCran) > 0L) utils::install.packages(onCran, Ncpus = 2L)
    if (length(absent(packages)) > 0L) {
        if (length(absent("BiocManager")) > 0L) {
            utils::install.packages("BiocManager")
        }
        BiocManager::install(absent(packages), update = FALSE, ask = FALSE)
    }
}

purpose <- commandArgs(trailingOnly = TRUE)[1L]
packages <- needed(purpose)
if (length(c(absent(packages), absentPrograms(purpose))) > 0L) {
    installFromApt(absent(packages), absentPrograms(purpose))
}
if (length(absent(packages)) > 0L) installFromSource(absent(packages))
lacking <- c(absent(packages), names(absentPrograms(purpose)))
if (length(lacking) > 0L) {
    stop("Please install ", toString(lacking), ".", call. = FALSE)
}
