# Seeds for the C++ generators. Drawing them here, before any work is shared
# out, is what makes a fit independent of threads and back ends.
.drawSeeds <- function(n = 1L) {
    floor(stats::runif(n) * 2^32)
}
