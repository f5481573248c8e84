#include "core/corners/crowd.h"

#include <algorithm>
#include <cmath>

#include "core/common/algebra.h"

namespace conemix {
namespace {

constexpr int kSteps = 6;
// A Gaussian weight is negligible beyond this many widths.
constexpr double kReach = 3;

}  // namespace

Members withCrowd(const Members& purest, const Eigen::ArrayXd& position,
                  const Eigen::ArrayXd& error, double widthInErrors) {
    const double start = meanOf(position.transpose(), purest)[0];
    const double usual = meanOf(error.transpose(), purest)[0];
    const double width = widthInErrors * usual;
    Indices nearby;
    for (Index n = 0; n < position.size(); ++n) {
        if (error[n] < 2 * usual &&
            position[n] > start - (kReach + kSteps / 2.0) * width) {
            nearby.push_back(n);
        }
    }
    const Eigen::ArrayXd at = entriesOf(position, nearby);
    const Eigen::ArrayXd precision =
        1 / (entriesOf(error, nearby).array().square() + width * width);

    // The mean shift comes to rest in a crowd, and keeps its pace on a slope.
    Eigen::ArrayXd weights;
    double centre = start;
    double step = 0;
    double longest = 0;
    for (int i = 0; i < kSteps; ++i) {
        weights = precision * (-((at - centre) / width).square() / 2).exp();
        if (!(weights.sum() > 0)) return purest;
        step = (weights * (at - centre)).sum() / weights.sum();
        longest = std::max(longest, std::abs(step));
        centre += step;
    }
    const double travelled = (start - centre) / (kReach * width);
    const double belief = std::max(1 - 2 * std::abs(step) / longest, 0.0) *
                          std::max(1 - travelled * travelled, 0.0);
    if (!(belief > 0)) return purest;

    Vector blend = Vector::Zero(position.size());
    const Eigen::Map<const Vector> own(purest.weights.data(),
                                       sizeOf(purest.weights));
    for (Index i = 0; i < own.size(); ++i) {
        blend[purest.features[i]] = (1 - belief) * own[i] / own.sum();
    }
    weights *= belief / weights.sum();
    for (Index i = 0; i < at.size(); ++i) blend[nearby[i]] += weights[i];
    Members members;
    const double least = blend.maxCoeff() * std::exp(-kReach * kReach / 2);
    for (Index n = 0; n < blend.size(); ++n) {
        if (blend[n] < least) continue;
        members.features.push_back(n);
        members.weights.push_back(blend[n]);
    }
    return members;
}

}  // namespace conemix
