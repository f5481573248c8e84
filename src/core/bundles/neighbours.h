#ifndef CONEMIX_BUNDLES_NEIGHBOURS_H
#define CONEMIX_BUNDLES_NEIGHBOURS_H

#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Neighbourhood {
    Indices core;         // the point itself, then its nearest
    double contrast = 0;  // the mean log of how much nearer than the outer one
};

// The distance is |a - b|^2 / (|a|^2 + |b|^2). Between centred log profiles it
// is zero just when two features move in strict proportion.
// Each row of `points` gets a core of `coreSize`, which is compared with its
// neighbour of rank `outerRank`.
std::vector<Neighbourhood> findNeighbours(const Eigen::MatrixXf& points,
                                          Index coreSize, Index outerRank,
                                          Workers& workers);

}  // namespace conemix

#endif
