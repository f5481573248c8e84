#include "core/bundles/neighbours.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace conemix {
namespace {

constexpr Index kPointsPerTask = 64;
// Single precision cannot resolve a smaller distance.
constexpr float kLeastDistance = 1e-6F;

using Keyed = std::vector<std::pair<float, int>>;

// A sample of the distances gives a bound that nearly always admits enough of
// them, which saves selecting among all.
float likelyBound(const Eigen::ArrayXf& distances, Index count) {
    constexpr Index kStride = 8;
    std::vector<float> sample;
    for (Index n = 0; n < distances.size(); n += kStride) {
        sample.push_back(distances[n]);
    }
    const Index rank = std::min(sizeOf(sample) - 1, 3 * count / kStride / 2);
    std::nth_element(sample.begin(), sample.begin() + rank, sample.end());
    return sample[rank];
}

// Puts the `count` smallest first in `nearest`, the largest of them last; ties
// by position.
void selectNearest(const Eigen::ArrayXf& distances, Index count,
                   Keyed& nearest) {
    const auto admit = [&](float bound) {
        Index size = 0;
        for (int n = 0; n < distances.size(); ++n) {
            nearest[size] = {distances[n], n};
            size += static_cast<Index>(distances[n] <= bound);
        }
        return size;
    };
    Index size = admit(likelyBound(distances, count));
    if (size < count) size = admit(distances.maxCoeff());
    std::nth_element(nearest.begin(), nearest.begin() + count - 1,
                     nearest.begin() + size);
}

// The very nearest neighbours may be copies of one gene, so the first fifth of
// the core lead by no more than the one after them.
Neighbourhood describe(Keyed& nearest, Index count, Index coreSize,
                       Index outerRank) {
    const auto logDistance = [&](Index rank) {
        return std::log(std::max(nearest[rank].first, kLeastDistance));
    };
    const double outer = logDistance(outerRank - 1);
    std::partial_sort(nearest.begin(), nearest.begin() + count,
                      nearest.begin() + outerRank);
    const Index first = std::max<Index>(coreSize / 5, 1);
    Neighbourhood around;
    around.nearest.resize(count);
    around.leads.resize(count);
    for (Index i = 0; i < count; ++i) {
        around.nearest[i] = nearest[i].second;
        around.leads[i] = outer - logDistance(std::max(i, first));
        if (i >= first && i < coreSize) around.contrast += around.leads[i];
    }
    around.contrast /= static_cast<double>(coreSize - first);
    return around;
}

}  // namespace

Neighbours::Neighbours(const Eigen::MatrixXf& points, Index coreSize,
                       Index outerRank)
    : points_(points),
      squares_(points.rowwise().squaredNorm().array().max(
          std::numeric_limits<float>::min())),
      coreSize_(coreSize),
      outerRank_(outerRank) {}

std::vector<Neighbourhood> Neighbours::cores(Workers& workers) const {
    std::vector<Neighbourhood> found(points_.rows());
    workers.forEachRange(points_.rows(), kPointsPerTask,
                         [&](Index start, Index length) {
                             search(start, length, coreSize_, &found[start]);
                         });
    return found;
}

Neighbourhood Neighbours::around(Index point) const {
    Neighbourhood found;
    search(point, 1, outerRank_, &found);
    return found;
}

void Neighbours::search(Index start, Index length, Index count,
                        Neighbourhood* found) const {
    const Eigen::MatrixXf products =
        points_ * points_.middleRows(start, length).transpose();
    Keyed nearest(points_.rows());
    Eigen::ArrayXf distances;
    for (Index i = 0; i < length; ++i) {
        distances =
            1 - 2 * products.col(i).array() / (squares_ + squares_[start + i]);
        distances[start + i] = -1;
        selectNearest(distances, outerRank_, nearest);
        found[i] = describe(nearest, count, coreSize_, outerRank_);
    }
}

}  // namespace conemix
