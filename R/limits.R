.limits <- list(sectors = 1000L, k = 50L, repeats = 10000L, threads = 1024L)
.checkMemory <- function(...) NULL
