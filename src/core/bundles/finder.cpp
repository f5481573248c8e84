#include "core/bundles/finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/common/algebra.h"
#include "core/subspace/axes.h"

namespace conemix {
namespace {

// Keeps the merit of features that agree exactly finite.
constexpr double kLeastScatter = 1e-3;
constexpr double kLeastVariance = 1e-12;

// Technical variation owns the leading axes, so they are brought down towards
// the median one. Raising the weaker axes would only amplify noise.
Vector damping(const Vector& variances, double power) {
    const double usual =
        std::max(variances[(variances.size() - 1) / 2], kLeastVariance);
    return (variances.array() / usual).max(1).pow(-power / 2);
}

// The very nearest neighbours may be copies of one gene, which are no source.
Index firstTrusted(Index nNear) {
    return std::max<Index>(nNear / 5, 1);
}

// How much nearer the near neighbours are than the last.
double contrast(const std::vector<float>& logDistance, Index nNear) {
    const Index first = firstTrusted(nNear);
    double sum = 0;
    for (Index i = first; i < nNear; ++i) sum += logDistance[i];
    return logDistance.back() - sum / static_cast<double>(nNear - first);
}

}  // namespace

BundleFinder::BundleFinder(const Matrix& profiles, Vector trust,
                           const BundleConstants& constants, Workers& workers)
    : constants_(constants), trust_(std::move(trust)) {
    const PrincipalAxes axes =
        principalAxes(unitColumns(profiles), Vector::Ones(profiles.cols()));
    variances_ = axes.variances;
    directions_ = axes.vectors.transpose() * profiles;
    whitened_ =
        damping(variances_, constants.whitening).asDiagonal() * directions_;
    // The background must be local, however few the features.
    const Index nFar =
        std::min<Index>(std::lround(constants.far), (profiles.cols() + 3) / 4);
    neighbours_ = findNeighbours(whitened_, nFar, workers);
    normalizeColumns(directions_);
    normalizeColumns(whitened_);
}

// The first `count` neighbours that are used, and the distance of the last one.
void BundleFinder::gather(Index feature, const std::vector<bool>& used,
                          Index count, Neighbourhood& around) const {
    around.features.clear();
    around.logDistance.clear();
    const Index nFar = neighbours_.index.rows();
    for (Index i = 0; i < nFar && sizeOf(around.features) < count; ++i) {
        const Index other = neighbours_.index(i, feature);
        if (!used[other]) continue;
        around.features.push_back(other);
        around.logDistance.push_back(neighbours_.logDistance(i, feature));
    }
    around.logDistance.push_back(neighbours_.logDistance(nFar - 1, feature));
}

// A bundle is good if it stands out from its surroundings, its features agree
// and can be believed, and its direction is not one that all features share.
double BundleFinder::merit(const Neighbourhood& around, Index nNear,
                           Eigen::Ref<Vector> centre) const {
    if (sizeOf(around.features) < nNear) return 0;
    Vector whitened = Vector::Zero(whitened_.rows());
    double trust = 0;
    for (Index i = 0; i < nNear; ++i) {
        centre += directions_.col(around.features[i]);
        whitened += whitened_.col(around.features[i]);
        trust += trust_[around.features[i]];
    }
    centre.normalize();
    const double shared = (whitened / nNear).squaredNorm();
    const double breadth = centre.cwiseAbs2().dot(variances_) + kLeastVariance;
    return contrast(around.logDistance, nNear) * trust *
           std::pow(shared / (1 + kLeastScatter - shared),
                    constants_.coherence) *
           std::pow(breadth, -constants_.breadth);
}

std::vector<Members> BundleFinder::find(const Indices& subset,
                                        Index count) const {
    const std::vector<bool> used = flagsOf(subset, trust_.size());
    const double share = static_cast<double>(subset.size()) / trust_.size();
    const Index nNear = std::max<Index>(
        2,
        std::lround(share * std::min<double>(constants_.near,
                                             neighbours_.index.rows() / 2.0)));
    Matrix centres = Matrix::Zero(directions_.rows(), sizeOf(subset));
    Vector merits(sizeOf(subset));
    Neighbourhood around;
    for (Index i = 0; i < sizeOf(subset); ++i) {
        gather(subset[i], used, nNear, around);
        merits[i] = merit(around, nNear, centres.col(i));
    }

    std::vector<Members> bundles;
    Index best = 0;
    while (sizeOf(bundles) < count && merits.maxCoeff(&best) > 0) {
        gather(subset[best], used, neighbours_.index.rows(), around);
        bundles.push_back(membersOf(around, nNear));
        for (const Index n : bundles.back().features) {
            merits[std::lower_bound(subset.begin(), subset.end(), n) -
                   subset.begin()] = 0;
        }
        // What a bundle explains of another is no longer news.
        const Eigen::ArrayXd cosines = centres.transpose() * centres.col(best);
        merits.array() *= 1 - cosines.max(0).min(1).square();
    }
    return bundles;
}

// A bundle ends halfway between its core and the background.
Members BundleFinder::membersOf(const Neighbourhood& around, Index nNear) {
    const double edge = contrast(around.logDistance, nNear) / 2;
    Members members;
    for (Index i = 0; i < sizeOf(around.features); ++i) {
        const double lead =
            around.logDistance.back() -
            around.logDistance[std::max(i, firstTrusted(nNear))];
        if (i > 0 && lead <= edge) break;
        members.features.push_back(around.features[i]);
        members.weights.push_back(lead);
    }
    return members;
}

}  // namespace conemix
