#include "core/bundles/neighbours.h"

#include <algorithm>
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

// Puts the `count` smallest first in `nearest`, ascending; ties by position.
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
    const auto last = nearest.begin() + count - 1;
    std::nth_element(nearest.begin(), last, nearest.begin() + size);
    std::sort(nearest.begin(), last);
}

}  // namespace

Neighbours findNeighbours(const Matrix& points, Index count, Workers& workers) {
    const Eigen::MatrixXf rows = points.transpose().cast<float>();
    const Eigen::ArrayXf squares = rows.rowwise().squaredNorm().array().max(
        std::numeric_limits<float>::min());
    Neighbours found{Eigen::MatrixXi(count, rows.rows()),
                     Eigen::MatrixXf(count, rows.rows())};
    const auto searchRange = [&](Index start, Index length) {
        const Eigen::MatrixXf products =
            rows * rows.middleRows(start, length).transpose();
        Keyed nearest(rows.rows());
        Eigen::ArrayXf distances;
        for (Index n = start; n < start + length; ++n) {
            distances = 1 - 2 * products.col(n - start).array() /
                                (squares + squares[n]);
            distances[n] = -1;
            selectNearest(distances, count, nearest);
            for (Index i = 0; i < count; ++i) {
                found.logDistance(i, n) = nearest[i].first;
                found.index(i, n) = nearest[i].second;
            }
            found.logDistance.col(n) =
                found.logDistance.col(n).array().max(kLeastDistance).log();
        }
    };
    workers.forEachRange(rows.rows(), kPointsPerTask, searchRange);
    return found;
}

}  // namespace conemix
