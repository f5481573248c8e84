#' Source maps of an image series
#'
#' Puts the sources back into the shape of the images that they came from.
#'
#' @inheritParams mixingProportions
#'
#' @return An array with the dimensions of one frame, followed by one for the
#'   sources. Pixels outside the mask are `NA`.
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
    array(maps, c(image$dim, k),
        dimnames = c(vector("list", length(image$dim)), list(colnames(sources)))
    )
}

# Pixels by frames, and the `image` field that leads back.
.flattenFrames <- function(frames, mask, name) {
    shape <- dim(frames)
    if (length(shape) > 4L) {
        .abort(
            "input", "{.arg {name}} has {length(shape)} dimensions.",
            "An image series has two or three for space, then one for samples."
        )
    }
    last <- length(shape)
    index <- .maskIndex(mask, shape[-last])
    .checkMemory(2 * prod(shape), "Reading the images")
    values <- as.vector(as.array(frames))
    dim(values) <- c(prod(shape[-last]), shape[[last]])
    if (!is.null(mask)) values <- values[index, , drop = FALSE]
    colnames(values) <- dimnames(frames)[[last]]
    list(values = values, image = list(dim = shape[-last], index = index))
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

# Readers differ in whether they keep the extent of a single slice.
.coversFrame <- function(mask, shape, frame) {
    length(mask) == prod(frame) && all(mask %in% c(0, 1)) &&
        (is.null(shape) || identical(shape[shape > 1L], frame[frame > 1L]))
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
