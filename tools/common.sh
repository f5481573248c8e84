# Sourced by the other scripts: moves to the package's root and sets up R.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export MAKEFLAGS=${MAKEFLAGS:--j2}

# Rscript does not offer to create a personal library, as the console does.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) {
    own <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(own, recursive = TRUE, showWarnings = FALSE)
}'

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step() { printf '\n== %s\n' "$*"; }

# Installs the package into $scratch, where R then finds it. Objects are kept in
# src/ for the next run.
build_package() {
    step "Building"
    # R's makefiles do not know which objects depend on a header.
    find src -name '*.o' \
        ! -newer "$(ls -t src/*.h src/core/*/*.h | sed -n 1p)" -delete
    R CMD INSTALL --no-docs --no-test-load --library="$scratch" . \
        >"$scratch/install.log" 2>&1 || { cat "$scratch/install.log"; exit 1; }
    export R_LIBS=$scratch${R_LIBS:+:$R_LIBS}
}

# Compiler flags that mark other people's headers as such.
system_includes() {
    Rscript -e 'linked <- c("Rcpp", "RcppEigen")
        dirs <- vapply(linked, function(p) system.file("include", package = p), "")
        cat(paste0("-isystem", c(R.home("include"), dirs)))'
}

# Builds and runs tools/kernels.cpp, with the objects in the given src folder
# and any further flags.
test_kernels() {
    local objects
    objects=$(ls src/core/*/*.cpp | sed "s|^src|$1|; s|cpp$|o|")
    $(R CMD config CXX17) -std=c++17 -O1 -DNDEBUG -pthread "${@:2}" -Isrc \
        $(system_includes) tools/kernels.cpp $objects -o "$scratch/kernels"
    "$scratch/kernels"
}

# From the log of tests/testthat.R: the tests that were skipped, and the counts.
tally() {
    grep '^Skipped: ' "$1" || true
    grep -E '^\[ FAIL' "$1" | tail -n 1 |
        awk '{ print $12 " passed, " $3 " failed, " $9 " skipped" }'
}

# A copy of the sources without build products, in $scratch/conemix.
copy_sources() {
    mkdir "$scratch/conemix"
    cp -R DESCRIPTION LICENSE NAMESPACE R inst man src tests "$scratch/conemix"
    find "$scratch/conemix/src" \( -name "*.o" -o -name "*.so" \) -delete
}
