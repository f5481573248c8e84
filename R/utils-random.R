# Seeds for the C++ generators. Drawing them here, before any work is shared
# out, is what makes a fit independent of threads and back ends.
.drawSeeds <- function(n = 1L) {
    floor(stats::runif(n) * 2^32)
}

# Back ends draw from the stream for ports and job names. Undoing that leaves
# it where a serial run would, so that later results do not depend on them.
.keepingRandomState <- function(code) {
    state <- get(".Random.seed", globalenv())
    on.exit(assign(".Random.seed", state, globalenv()))
    code
}
