#include "core/bundles/finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bundles/markers.h"
#include "core/bundles/neighbours.h"
#include "core/common/algebra.h"

namespace conemix {
namespace {

// About as many markers as a minor cell type has.
constexpr Index kCoreSize = 20;
// The neighbour that stands for a bundle's surroundings: beyond the markers of
// even a major type.
constexpr Index kOuterRank = 200;
// These keep the merit finite for features that agree exactly, and for a
// direction that no other feature has.
constexpr double kLeastScatter = 1e-3;
constexpr double kLeastVariance = 1e-12;
// Surroundings count as no worse than this next to the best marker.
constexpr double kLeastScore = 1e-3;

// A bundle ends halfway between its core and its surroundings. Its members are
// then ordered by their marker `scores`, which other samples bear out better
// than they do the distances.
Members membersOf(const Neighbourhood& around, const Vector& scores) {
    Indices inside = around.nearest;
    Index size = 1;
    while (size < sizeOf(inside) && around.leads[size] > around.contrast / 2) {
        ++size;
    }
    inside.resize(size);
    const Vector own = entriesOf(scores, inside);
    const Indices ranked = orderOf(-scores, sizeOf(around.nearest));
    const double outer = std::max(
        {scores[ranked.back()], kLeastScore * own.maxCoeff(), kLeastVariance});
    Members members;
    for (const Index i : orderOf(-own)) {
        members.features.push_back(inside[i]);
        members.weights.push_back(std::max(own[i] / outer, 1.0));
    }
    return members;
}

}  // namespace

std::vector<Bundle> findBundles(const Matrix& logs, const Vector& levels,
                                const Vector& trust, Index count,
                                Workers& workers) {
    const Index nFeatures = logs.cols();
    // The surroundings must be local, however few the features.
    const Index outerRank = std::clamp<Index>(nFeatures / 4, 3, kOuterRank);
    const Index coreSize = std::clamp<Index>(outerRank / 2, 2, kCoreSize);
    const Damped damped = dampedProfiles(logs);
    const Neighbours neighbours(damped.profiles, coreSize, outerRank);
    const std::vector<Neighbourhood> cores = neighbours.cores(workers);
    const Matrix columns = damped.profiles.transpose().cast<double>();
    const Matrix dampedUnits = unitColumns(columns);
    const Matrix units =
        unitColumns(damped.damping.cwiseInverse().asDiagonal() * columns);

    // A bundle is good if it stands out from its surroundings, its features
    // agree and can be trusted, and few other features share its direction.
    Vector merits(nFeatures);
    Matrix centres(units.rows(), nFeatures);
    for (Index n = 0; n < nFeatures; ++n) {
        const Indices& core = cores[n].nearest;
        centres.col(n) = meanProfile(units, core).normalized();
        const double shared = meanProfile(dampedUnits, core).squaredNorm();
        const double breadth = centres.col(n).cwiseAbs2().dot(damped.variances);
        merits[n] = cores[n].contrast * entriesOf(trust, core).sum() *
                    std::sqrt(shared / (1 + kLeastScatter - shared)) /
                    std::cbrt(breadth + kLeastVariance);
    }

    std::vector<Bundle> bundles;
    Index best = 0;
    while (sizeOf(bundles) < count && merits.maxCoeff(&best) > 0) {
        workers.checkpoint();
        const Indices& core = cores[best].nearest;
        Bundle bundle{core,
                      membersOf(neighbours.around(best),
                                markerScores(damped.profiles, levels, {core}))};
        for (const Index n : bundle.members.features) merits[n] = 0;
        // Each other candidate keeps the part that this bundle does not
        // explain.
        const Eigen::ArrayXd cosines = centres.transpose() * centres.col(best);
        merits.array() *= 1 - cosines.max(0).min(1).square();
        bundles.push_back(std::move(bundle));
    }
    return bundles;
}

}  // namespace conemix
