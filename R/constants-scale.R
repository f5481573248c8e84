.scaleConstants <- list(
    # A mean share that could be off by more than this deserves a notice.
    tolerableShift = 0.1
)
