# Sourced by tools/check, with the package installed in the first library.
# The largest come first, so that no core is left idle at the end.
ours=$(ls -S src/*.cpp src/core/*/*.cpp tools/*.cpp | grep -v RcppExports)
flags="-std=c++17 -DNDEBUG -Isrc $(system_includes)"

step "roxygen and Rcpp output is current"
copy_sources
Rscript -e 'setwd(commandArgs(TRUE))
    Rcpp::compileAttributes()
    roxygen2::roxygenise(load_code = "installed")' "$scratch/conemix"
for generated in NAMESPACE man R/RcppExports.R src/RcppExports.cpp; do
    diff -r "$generated" "$scratch/conemix/$generated"
done

step "lintr, and names defined twice"
Rscript tools/lint.R

step "clang-format"
clang-format --dry-run --Werror $ours src/*.h src/core/*/*.h

step "Compiler warnings"
# Some warnings come only from the optimiser.
printf '%s\n' $ours | xargs -P2 -n1 \
    $(R CMD config CXX17) $flags -O2 -Wall -Wextra -Werror -S -o /dev/null

step "clang-tidy"
printf '%s\n' $ours | xargs -P2 -I{} clang-tidy --quiet {} -- $flags
