#ifndef CONEMIX_BUNDLES_NEIGHBOURS_H
#define CONEMIX_BUNDLES_NEIGHBOURS_H

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// One column per point, nearest first. A point is its own first neighbour.
struct Neighbours {
    Eigen::MatrixXi index;
    Eigen::MatrixXf logDistance;
};

// The distance is |a - b|^2 / (|a|^2 + |b|^2). Between centred log profiles it
// is zero just when two features move in strict proportion.
Neighbours findNeighbours(const Matrix& points, Index count, Workers& workers);

}  // namespace conemix

#endif
