#include <cstdlib>  // defines __GLIBC__

#ifdef __GLIBC__
#include <malloc.h>
#endif

// glibc keeps freed blocks of under 32 MB for itself, and cannot put a larger
// matrix in their place. Other allocators give such memory back unasked.
// [[Rcpp::export(name = ".cppReleaseMemory", rng = false)]]
void cppReleaseMemory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
