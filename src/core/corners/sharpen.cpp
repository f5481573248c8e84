#include "core/corners/sharpen.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/common/algebra.h"
#include "core/projection/factors.h"

namespace conemix {
namespace {

// Even a noise-free feature is taken to be this far off, relative to the
// corner's distance from the axis, so that none takes all the weight.
constexpr double kModelError = 0.02;
constexpr double kWindowReach = 3;
constexpr double kCoincident = 1e-9;

// The linear function that is zero on the face opposite corner j and grows
// towards it. With more corners than dimensions there is no such face, and the
// nearest point of the others' cone serves instead.
Vector purityDirection(const Matrix& corners, Index j) {
    const Matrix units = unitColumns(corners);
    Indices others = firstIndices(units.cols());
    others.erase(others.begin() + j);
    ActiveSet<QrFactor> solver{QrFactor(units)};
    solver.factor().setTarget(units.col(j));
    if (units.cols() <= units.rows()) {
        for (const Index other : others) solver.factor().append(other);
    } else {
        Support support;
        solver.solve(others, support);
    }
    return solver.factor().residual();
}

// The largest of n errors is about sqrt(2 log n) standard deviations. So the
// more features are beyond the corner and as precise as this one, the more it
// must lead by, or one of a multitude of dim features would always win.
Eigen::ArrayXd marginsFor(const Eigen::ArrayXd& position, double corner,
                          const RefineOptions& options) {
    Eigen::ArrayXd margins(position.size());
    double excess = 0;
    double nRivals = 0;
    for (Index n = 0; n < position.size(); ++n) {
        if (position[n] > corner) {
            const double largest = std::sqrt(2 * std::log(++nRivals));
            excess = std::max(largest - kWhiteMargin, 0.0);
        }
        margins[n] = options.margin + options.crowding * excess;
    }
    return margins;
}

// Returns the mean noise of the features that now make up the corner.
double moveCorner(const Candidates& candidates, Matrix& corners, Index j,
                  const RefineOptions& options) {
    const auto& [points, noise] = candidates;
    const Vector purity = purityDirection(corners, j);
    Vector outward = purity;
    outward[0] = 0;
    if (outward.norm() < kCoincident) return 0;
    outward.normalize();

    const double corner = outward.dot(corners.col(j));
    const Eigen::ArrayXd position = points.transpose() * outward;
    const Eigen::ArrayXd error = noise.array() * (1 + position.square()).sqrt();
    const Vector assured =
        position - error * marginsFor(position, corner, options);
    const Indices purest = orderOf(-assured, options.nPurest);
    const Index best = purest.front();
    const double cut = std::max(assured[purest.back()],
                                assured[best] - options.maxLag * error[best]);
    const double width = error[best] * std::hypot(options.window / noise[best],
                                                  options.softness);
    const double floor = kModelError * corner;

    Vector sum = Vector::Zero(points.rows());
    double noiseSum = 0;
    for (Index n = 0; n < points.cols(); ++n) {
        const double behind = cut - assured[n];
        if (behind > kWindowReach * width) continue;
        double weight = std::pow(error[n] * error[n] + floor * floor,
                                 -options.precisionPower);
        if (behind > 0) weight *= std::exp(-std::pow(behind / width, 2) / 2);
        sum += weight * points.col(n);
        noiseSum += weight * noise[n];
    }
    // A surplus corner has no features of its own, and must not be pulled onto
    // or through the opposite face.
    if (purity.normalized().dot(sum) > kCoincident * sum[0]) {
        corners.col(j) = sum / sum[0];
    }
    return noiseSum / sum[0];
}

}  // namespace

Corners refineCorners(const Candidates& candidates, Matrix corners,
                      const RefineOptions& options) {
    Vector cornerNoise = Vector::Zero(corners.cols());
    for (int round = 0; round < options.nRounds; ++round) {
        const Matrix before = corners;
        for (Index j = 0; j < corners.cols(); ++j) {
            cornerNoise[j] = moveCorner(candidates, corners, j, options);
        }
        if (corners == before) break;
    }
    return {std::move(corners), cornerNoise.mean()};
}

}  // namespace conemix
