#' Source maps of an image series
#'
#' Puts the sources back into the shape of the images that they came from.
#'
#' @inheritParams mixingProportions
#'
#' @return An array with the dimensions of one frame, followed by one for the
#'   sources. Pixels outside the mask, or without data, are `NA`. For a NIfTI
#'   series it is an image with the same voxel size and orientation, which
#'   `RNifti::writeNifti()` can save.
#'
#' @seealso [plotSourceImages()], and [conemix-input] for `mask` and `baseline`.
#' @examples
#' series <- array(simulateMixtures("expression")$X, c(40, 50, 12))
#' dim(sourceImages(cam(series, k = 3)))
#' @export
sourceImages <- function(fit, k = nSources(fit)) {
    image <- .fitData(fit)$image
    if (is.null(image)) {
        .abort(
            "argument", "This fit was not made from images.", "Give {.fn cam} an
            array whose last dimension is the samples."
        )
    }
    sources <- sourceMatrix(fit, k)
    maps <- matrix(NA_real_, prod(image$dim), k)
    maps[image$index, ] <- sources
    maps <- array(maps, c(image$dim, k),
        dimnames = c(vector("list", length(image$dim)), list(colnames(sources)))
    )
    if (is.null(image$header)) maps else .asNiftiMaps(maps, image$header)
}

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
    .checkSameFrame(shape[-last], frame, name)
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

.checkSameFrame <- function(shape, frame, name) {
    if (!is.null(frame) && !.sameFrame(shape, frame)) {
        .abort(
            "input", "The frames of {.arg {name}} are
            {paste(shape, collapse = ' x ')}, but those of the fit are
            {paste(frame, collapse = ' x ')}.", "Pixels are matched by their
            place, so bring the images to one grid."
        )
    }
}

.maskIndex <- function(mask, frame) {
    pixels <- seq_len(prod(frame))
    if (is.null(mask)) {
        return(pixels)
    }
    shape <- dim(mask)
    if (!is.null(shape)) mask <- as.vector(as.array(mask))
    perPixel <- .coversFrame(mask, shape, frame)
    listed <- is.null(shape) && is.numeric(mask) && all(mask %in% pixels)
    if (!perPixel && !listed) {
        .abort("argument", "{.arg mask} must be a logical or 0/1 array of
            {paste(frame, collapse = ' x ')} without NA, or indices into one.")
    }
    index <- if (perPixel) which(mask == 1) else sort(unique(as.integer(mask)))
    if (length(index) == 0L) .abort("argument", "{.arg mask} holds no pixel.")
    index
}

.coversFrame <- function(mask, shape, frame) {
    length(mask) == prod(frame) && all(mask %in% c(0, 1)) &&
        (is.null(shape) || .sameFrame(shape, frame))
}

.subtractBaseline <- function(values, baseline) {
    if (is.null(baseline)) {
        return(values)
    }
    frames <- seq_len(ncol(values))
    if (!is.numeric(baseline) || length(baseline) == 0L ||
        !all(baseline %in% frames) || all(frames %in% baseline)) {
        .abort("argument", "{.arg baseline} must be the numbers of some of the
            {ncol(values)} frames, such as {.code 1:3}.")
    }
    before <- as.matrix(values[, unique(baseline), drop = FALSE])
    if (!is.matrix(values)) values <- DelayedArray::DelayedArray(values)
    values - unname(rowMeans(before, na.rm = TRUE))
}
