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

Neighbourhood describe(Keyed& nearest, Index coreSize, Index outerRank) {
    const auto logDistance = [&](Index rank) {
        return std::log(std::max(nearest[rank].first, kLeastDistance));
    };
    const double outer = logDistance(outerRank - 1);
    std::partial_sort(nearest.begin(), nearest.begin() + coreSize,
                      nearest.begin() + outerRank);
    Neighbourhood around;
    for (Index i = 0; i < coreSize; ++i) {
        around.core.push_back(nearest[i].second);
        if (i > 0) around.contrast += outer - logDistance(i);
    }
    around.contrast /= static_cast<double>(coreSize - 1);
    return around;
}

}  // namespace

std::vector<Neighbourhood> findNeighbours(const Eigen::MatrixXf& points,
                                          Index coreSize, Index outerRank,
                                          Workers& workers) {
    const Eigen::ArrayXf squares = points.rowwise().squaredNorm().array().max(
        std::numeric_limits<float>::min());
    std::vector<Neighbourhood> found(points.rows());
    const auto searchRange = [&](Index start, Index length) {
        const Eigen::MatrixXf products =
            points * points.middleRows(start, length).transpose();
        Keyed nearest(points.rows());
        Eigen::ArrayXf distances;
        for (Index n = start; n < start + length; ++n) {
            distances = 1 - 2 * products.col(n - start).array() /
                                (squares + squares[n]);
            distances[n] = -1;
            selectNearest(distances, outerRank, nearest);
            found[n] = describe(nearest, coreSize, outerRank);
        }
    };
    workers.forEachRange(points.rows(), kPointsPerTask, searchRange);
    return found;
}

}  // namespace conemix
