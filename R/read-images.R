# Image series, which are read as pixels by frames.

.isImage <- function(values, frame) {
    length(dim(values)) > 2L || .isNifti(values) ||
        (!is.null(frame) && identical(dim(values), frame))
}

# Pixels by frames, and the `image` field that leads back.
.flattenFrames <- function(frames, mask, name, frame = NULL) {
    shape <- dim(frames)
    header <- .niftiHeader(frames, mask)
    single <- if (is.null(frame)) {
        .isNifti(frames) && length(shape) <= 3L
    } else {
        .sameFrame(shape, frame)
    }
    if (single) shape <- c(shape, 1L)
    if (length(shape) > 4L) {
        .abort(
            "input", "{.arg {name}} has {length(shape)} dimensions.",
            "An image series has two or three for space, then one for samples."
        )
    }
    last <- length(shape)
    if (!is.null(frame) && !.sameFrame(shape[-last], frame)) {
        .abort(
            "input", "The frames of {.arg {name}} are
            {paste(shape[-last], collapse = ' x ')}, but those of the fit are
            {paste(frame, collapse = ' x ')}.", "Bring the images to one grid."
        )
    }
    index <- .maskIndex(mask, shape[-last])
    .checkMemory(2 * prod(shape), "Reading the images")
    values <- as.vector(as.array(frames))
    dim(values) <- c(prod(shape[-last]), shape[[last]])
    origin <- list(rows = index, inAll = nrow(values))
    if (!is.null(mask)) values <- values[index, , drop = FALSE]
    if (!single) colnames(values) <- dimnames(frames)[[last]]
    image <- list(dim = shape[-last], index = index)
    image$header <- header
    list(values = values, image = image, origin = origin)
}

# Readers differ in whether they keep the extent of a single slice.
.sameFrame <- function(shape, frame) {
    identical(as.integer(shape[shape > 1L]), as.integer(frame[frame > 1L]))
}

.maskIndex <- function(mask, frame) {
    pixels <- seq_len(prod(frame))
    if (is.null(mask)) {
        return(pixels)
    }
    shape <- dim(mask)
    if (!is.null(shape)) mask <- as.vector(as.array(mask))
    perPixel <- length(mask) == length(pixels) && all(mask %in% c(0, 1)) &&
        .sameFrame(shape %||% frame, frame)
    listed <- is.null(shape) && is.numeric(mask) && all(mask %in% pixels)
    if (!perPixel && !listed) {
        .abort("argument", "{.arg mask} must be a logical or 0/1 array of
            {paste(frame, collapse = ' x ')} without NA, or indices into one.")
    }
    index <- if (perPixel) which(mask == 1) else sort(unique(as.integer(mask)))
    if (length(index) == 0L) .abort("argument", "{.arg mask} holds no pixel.")
    index
}

# The first three dimensions of such an image are space, whatever follows.
.isNifti <- function(x) inherits(x, c("niftiImage", "nifti"))

# The fields that place the voxels in space, or NULL for any other array.
.niftiHeader <- function(image, mask = NULL) {
    if (!.isNifti(image) || !requireNamespace("RNifti", quietly = TRUE)) {
        return(NULL)
    }
    oriented <- function(x) .isNifti(x) && attr(RNifti::xform(x), "code") > 0L
    if (oriented(mask) && oriented(image) &&
        RNifti::orientation(image) != RNifti::orientation(mask)) {
        .abort(
            "argument", "{.arg mask} is stored as {RNifti::orientation(mask)},
            but the images as {RNifti::orientation(image)}.",
            "Turn it with {.code RNifti::orientation(mask) <- }."
        )
    }
    header <- unclass(RNifti::niftiHeader(image))
    placing <- "^(pixdim|xyzt_units|[qs]form_code|quatern_|qoffset_|srow_)"
    header[grepl(placing, names(header))]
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
