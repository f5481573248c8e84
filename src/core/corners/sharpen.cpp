#include "core/corners/sharpen.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/common/algebra.h"
#include "core/corners/crowd.h"
#include "core/projection/factors.h"

namespace conemix {
namespace {

// So many of the purest features anchor a corner, but none that is `kLag`
// errors behind the best. More join within `kSoftness` errors of them.
constexpr double kPurest = 12;
constexpr double kLag = 3;
constexpr double kSoftness = 0.2;
// The least margin, in standard deviations, under white noise.
constexpr double kWhiteMargin = 1.5;
// Even a noise-free feature is this far off, relative to its corner.
constexpr double kModelError = 0.02;
constexpr int kMaxRounds = 3;
// A Gaussian weight is negligible beyond this many widths.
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

// White noise is Gaussian and alike in every feature, so small margins are safe
// and features count equally. Irregular noise has heavy tails, and comes with
// errors of a feature's own, such as a probe's non-linear response.
class Sharpener {
  public:
    Sharpener(const Section& section, const std::vector<bool>& used,
              double share)
        : irregularity_(section.irregularity),
          variability_(section.variability),
          nPurest_(std::max(
              1L, std::lround(share * kPurest * (1 + irregularity_) / 2))) {
        Indices ranked;
        for (const Index n : section.byPrecision) {
            if (!used[section.features[n]]) continue;
            ranked.push_back(n);
            features_.push_back(section.features[n]);
        }
        points_ = columnsOf(section.points, ranked).transpose();
        noise_ = entriesOf(section.noise, ranked);
    }

    void move(Corners& corners, Index j, bool settle) const {
        const Vector purity = purityDirection(corners.points, j);
        Vector outward = purity;
        outward[0] = 0;
        if (outward.norm() < kCoincident) return;
        outward.normalize();
        const double corner = outward.dot(corners.points.col(j));
        const Eigen::ArrayXd position = points_ * outward;
        const Eigen::ArrayXd error =
            noise_.array() * (1 + position.square()).sqrt();
        Members members = purestAlong(position, error, corner);
        // Under white noise the margins alone keep the purest unbiased.
        if (settle && irregularity_ > 0) {
            members = withCrowd(members, position, error, irregularity_);
        }
        Vector sum = Vector::Zero(points_.cols());
        double noiseSum = 0;
        for (Index i = 0; i < sizeOf(members.features); ++i) {
            Index& n = members.features[i];
            sum += members.weights[i] * points_.row(n).transpose();
            noiseSum += members.weights[i] * noise_[n];
            n = features_[n];
        }
        // A surplus corner has no features of its own, and must not be pulled
        // onto or through the opposite face.
        if (purity.normalized().dot(sum) > kCoincident * sum[0]) {
            corners.points.col(j) = sum / sum[0];
        }
        corners.noise[j] = noiseSum / sum[0];
        corners.members[j] = std::move(members);
    }

  private:
    // The largest of n white errors is about sqrt(2 log n) standard deviations.
    // So the more features are beyond the corner and as precise as this one,
    // the more it must lead by, or one of a multitude of dim ones would win.
    [[nodiscard]] Eigen::ArrayXd margins(const Eigen::ArrayXd& position,
                                         double corner) const {
        const double irregular = irregularity_ * kMargin;
        Eigen::ArrayXd margins(position.size());
        double white = kWhiteMargin;
        double nRivals = 0;
        for (Index n = 0; n < position.size(); ++n) {
            if (irregularity_ < 1 && position[n] > corner) {
                white = std::max(white, std::sqrt(2 * std::log(++nRivals)));
            }
            margins[n] = irregular + (1 - irregularity_) * white;
        }
        return margins;
    }

    // The purest few, without those that clearly lag behind the best, and with
    // all the further ones that cannot be told from them.
    [[nodiscard]] Members purestAlong(const Eigen::ArrayXd& position,
                                      const Eigen::ArrayXd& error,
                                      double corner) const {
        const Vector assured = position - error * margins(position, corner);
        const Indices purest = orderOf(-assured, nPurest_);
        const Index best = purest.front();
        const double floor = kModelError * corner;
        const double lag =
            kLag * std::hypot(error[best], irregularity_ * floor);
        const double cut =
            std::max(assured[purest.back()], assured[best] - lag);
        // A cloud that reaches far towards the centre is not this corner's.
        const double cloud = std::min(variability_ * error[best] / noise_[best],
                                      std::abs(floor));
        const double width = std::hypot(
            kWindowReach * cloud, irregularity_ * kSoftness * error[best]);

        Members members;
        for (Index n = 0; n < position.size(); ++n) {
            const double behind = cut - assured[n];
            if (behind > kWindowReach * width) continue;
            double weight =
                std::pow(error[n] * error[n] + floor * floor, -irregularity_);
            if (behind > 0) {
                weight *= std::exp(-std::pow(behind / width, 2) / 2);
            }
            members.features.push_back(n);
            members.weights.push_back(weight);
        }
        return members;
    }

    double irregularity_;
    double variability_;
    Index nPurest_;
    // The least noisy first.
    Indices features_;
    Matrix points_;  // one row each
    Vector noise_;
};

}  // namespace

Corners sharpenCorners(const Section& section, const std::vector<bool>& used,
                       double share, Matrix start) {
    const Index k = start.cols();
    Corners corners{std::move(start), std::vector<Members>(k), Vector::Zero(k)};
    const Sharpener sharpener(section, used, share);
    for (int round = 0; round < kMaxRounds; ++round) {
        const Matrix before = corners.points;
        for (Index j = 0; j < k; ++j) sharpener.move(corners, j, false);
        if (corners.points == before) break;
    }
    for (Index j = 0; j < k; ++j) sharpener.move(corners, j, true);
    return corners;
}

}  // namespace conemix
