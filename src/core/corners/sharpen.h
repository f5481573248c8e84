#ifndef CONEMIX_CORNERS_SHARPEN_H
#define CONEMIX_CORNERS_SHARPEN_H

#include "core/common/types.h"
#include "core/subspace/cross_section.h"

namespace conemix {

struct Corners {
    Matrix points;
    std::vector<Members> members;
    Vector noise;  // the mean over each corner's members
};

// A sector's ray is a mean, so it lies inside the true edge. This moves each
// corner out to the `used` features that are most surely pure. They are the
// given `share` of all features.
Corners sharpenCorners(const Section& section, const std::vector<bool>& used,
                       double share, Matrix start);

}  // namespace conemix

#endif
