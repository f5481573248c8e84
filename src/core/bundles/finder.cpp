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
constexpr Index kOuterRank = 300;
// Cell counts vary more widely than technical effects do.
constexpr double kRangePower = 1.5;
// A bundle with this part of its best markers in better ones is one of those.
constexpr double kSameSource = 0.25;
// Surroundings count as no worse than this next to the best marker.
constexpr double kLeastScore = 1e-3;

// The share of a centred profile's variance that is not in its highest sample.
double beyondPeak(const Vector& profile) {
    const double squares = profile.squaredNorm();
    return squares > 0 ? 1 - std::pow(profile.maxCoeff(), 2) / squares : 0;
}

// The best features that are not `taken`, half as many again as the core; or
// none if the bundle is not new.
Members membersOf(const Vector& scores, const std::vector<bool>& taken,
                  Index coreSize, Index outerRank) {
    const Indices ranked = orderOf(-scores, outerRank);
    const auto nTaken = std::count_if(ranked.begin(), ranked.begin() + coreSize,
                                      [&](Index n) { return taken[n]; });
    Members members;
    if (nTaken >= kSameSource * coreSize) return members;
    const double outer =
        std::max(scores[ranked.back()], kLeastScore * scores[ranked.front()]);
    for (const Index n : ranked) {
        if (scores[n] <= outer || 2 * sizeOf(members.features) >= 3 * coreSize)
            break;
        if (taken[n]) continue;
        members.features.push_back(n);
        members.weights.push_back(scores[n] / outer);
    }
    return members;
}

}  // namespace

std::vector<Bundle> findBundles(const Matrix& logs, const Vector& levels,
                                Index count, Workers& workers) {
    const Index nFeatures = logs.cols();
    // The surroundings must be local, however few the features.
    const Index outerRank = std::clamp<Index>(nFeatures / 4, 3, kOuterRank);
    const Index coreSize = std::clamp<Index>(outerRank / 2, 2, kCoreSize);
    const Eigen::MatrixXf profiles = dampedProfiles(logs);
    const std::vector<Neighbourhood> around =
        findNeighbours(profiles, coreSize, outerRank, workers);

    // A bundle is good if it stands out from its surroundings, and varies
    // widely in more than one sample.
    const Matrix columns = profiles.transpose().cast<double>();
    Vector merits(nFeatures);
    for (Index n = 0; n < nFeatures; ++n) {
        const double range = meanProfile(columns, around[n].core).norm();
        merits[n] = around[n].contrast * std::pow(range, kRangePower) *
                    std::pow(beyondPeak(meanProfile(logs, around[n].core)), 2);
    }

    std::vector<Bundle> bundles;
    std::vector<bool> taken(nFeatures, false);
    Index best = 0;
    while (sizeOf(bundles) < count && merits.maxCoeff(&best) > 0) {
        workers.checkpoint();
        const Indices& core = around[best].core;
        Bundle bundle{core, membersOf(markerScores(profiles, levels, {core}),
                                      taken, coreSize, outerRank)};
        for (const Index n : core) merits[n] = 0;
        if (bundle.members.features.empty()) continue;
        for (const Index n : bundle.members.features) taken[n] = true;
        bundles.push_back(std::move(bundle));
    }
    return bundles;
}

}  // namespace conemix
