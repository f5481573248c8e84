#ifndef CONEMIX_MARKERS_SHAPES_H
#define CONEMIX_MARKERS_SHAPES_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// How values become levels, and levels the centred logs that are their shape.
struct LevelScale {
    Indices samples;     // the columns to use
    Vector factor;       // multiplies each of those
    double offsetShare;  // logs are taken above this share of a row's mean
    double offsetFloor;  // plus this
};

// The distance of each row's shape from each column of `centres`, as
// |a - b|^2 / (|a|^2 + |b|^2), and then its squared length. A row with gaps
// gets NaN.
Matrix shapeDistances(const MatrixView& x, const LevelScale& scale,
                      const MatrixView& centres, Workers& workers);

}  // namespace conemix

#endif
