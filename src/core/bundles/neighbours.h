#ifndef CONEMIX_BUNDLES_NEIGHBOURS_H
#define CONEMIX_BUNDLES_NEIGHBOURS_H

#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct Neighbourhood {
    Indices nearest;  // the point itself, then its neighbours by distance
    // For each, the log of how much nearer it is than the outer neighbour.
    std::vector<double> leads;
    double contrast = 0;  // the mean lead within the core
};

// The distance is |a - b|^2 / (|a|^2 + |b|^2). Between centred log profiles it
// is zero just when two features move in strict proportion.
class Neighbours {
  public:
    // `points` has one per row, and must outlive this object. A point's core
    // is its `coreSize` nearest, and its outer neighbour has the `outerRank`.
    Neighbours(const Eigen::MatrixXf& points, Index coreSize, Index outerRank);

    // The core of every point.
    [[nodiscard]] std::vector<Neighbourhood> cores(Workers& workers) const;

    // All the neighbours of one point, up to the outer one.
    [[nodiscard]] Neighbourhood around(Index point) const;

  private:
    // The `count` nearest to each point of a range.
    void search(Index start, Index length, Index count,
                Neighbourhood* found) const;

    const Eigen::MatrixXf& points_;
    Eigen::ArrayXf squares_;
    Index coreSize_;
    Index outerRank_;
};

}  // namespace conemix

#endif
