# NIfTI images. Their first three dimensions are space, whatever follows.

.isNifti <- function(x) inherits(x, c("niftiImage", "nifti"))

# The fields that place the voxels in space, or NULL for any other array.
.niftiHeader <- function(image, mask = NULL) {
    if (!.isNifti(image) || !requireNamespace("RNifti", quietly = TRUE)) {
        return(NULL)
    }
    if (.isNifti(mask)) .checkSameOrientation(image, mask)
    header <- unclass(RNifti::niftiHeader(image))
    placing <- "^(pixdim|xyzt_units|[qs]form_code|quatern_|qoffset_|srow_)"
    header[grepl(placing, names(header))]
}

.checkSameOrientation <- function(image, mask) {
    oriented <- function(x) attr(RNifti::xform(x), "code") > 0L
    if (oriented(image) && oriented(mask) &&
        RNifti::orientation(image) != RNifti::orientation(mask)) {
        .abort(
            "argument", "{.arg mask} is stored as {RNifti::orientation(mask)},
            but the images as {RNifti::orientation(image)}.",
            "Turn it with {.code RNifti::orientation(mask) <- }."
        )
    }
}

.asNiftiMaps <- function(maps, header) {
    if (!requireNamespace("RNifti", quietly = TRUE)) {
        .warn("image", "The maps lack their voxel size and orientation, as
            {.pkg RNifti} is not installed.")
        return(maps)
    }
    # The fourth dimension now counts sources, so it has no step or unit.
    header$pixdim[[5L]] <- 1
    header$xyzt_units <- bitwAnd(header$xyzt_units, 7L)
    image <- RNifti::asNifti(maps, reference = header)
    if (identical(dim(image), dim(maps))) dimnames(image) <- dimnames(maps)
    image
}

.checkSeveralFrames <- function(raw, name, minSamples) {
    if (!is.null(raw$image$header) && ncol(raw$values) < minSamples) {
        .abort(
            "input", "{.arg {name}} is a single volume of
            {paste(raw$image$dim, collapse = ' x ')} voxels, not a series.",
            "A NIfTI series has its frames in the fourth dimension. If the third
            is time here, pass {.code array({name}, dim({name}))}."
        )
    }
}
