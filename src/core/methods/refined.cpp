#include "core/methods/refined.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/common/algebra.h"
#include "core/corners/sharpen.h"

namespace conemix {
namespace {

// White noise is Gaussian and alike in every feature, so small margins are safe
// and the very purest features can be believed. Irregular noise has heavy
// tails, and comes with errors of a feature's own, such as a probe's non-linear
// response, that only averaging over features removes.
double between(double white, double irregular, double irregularity) {
    return white + irregularity * (irregular - white);
}

RefineOptions suitedTo(double irregularity, double variability, double share) {
    constexpr double kLagUnderWhiteNoise = 4;
    constexpr double kWindowPerVariability = 3;
    RefineOptions options;
    options.margin = between(kWhiteMargin, 3, irregularity);
    options.crowding = between(1, 0, irregularity);
    options.nPurest =
        std::max(1L, std::lround(share * between(6, 12, irregularity)));
    options.precisionPower = irregularity;
    options.maxLag = irregularity < 1 ? kLagUnderWhiteNoise / (1 - irregularity)
                                      : std::numeric_limits<double>::infinity();
    options.softness = between(0, 0.25, irregularity);
    options.window = kWindowPerVariability * variability;
    return options;
}

Indices usedAmong(const Indices& points, const Section& section,
                  const std::vector<bool>& used) {
    Indices kept;
    for (const Index n : points) {
        if (used[section.features[n]]) kept.push_back(n);
    }
    return kept;
}

}  // namespace

RefinedMethod::RefinedMethod(const Features& features, Indices ks,
                             const RefinedOptions& options, Workers& workers)
    : nFeatures_(features.coordinates.cols()),
      ks_(std::move(ks)),
      options_(options),
      workers_(workers),
      views_(ks_.size()) {
    const NoiseModel noiseModel = features.noiseModel();
    SectionOptions sectionOptions;
    if (!options.margins) sectionOptions.shrinkage = 0;
    workers.forEach(sizeOf(ks_), [&](Index i) {
        const Subspace subspace = fitSubspace(features, noiseModel, ks_[i]);
        View& view = views_[i];
        view.section = crossSection(features, subspace, sectionOptions);
        view.irregularity =
            options.adaptToNoise ? subspace.noise.irregularity : 1;
        view.variability = options.allowVariability ? subspace.variability : 0;
        view.byPrecision = orderOf(view.section.noise);
    });
}

std::vector<ConeFit> RefinedMethod::fit(const Indices& subset,
                                        Seed seed) const {
    std::vector<bool> used(nFeatures_, false);
    for (const Index n : subset) used[n] = true;
    const double share =
        static_cast<double>(subset.size()) / static_cast<double>(nFeatures_);
    std::vector<ConeFit> fits(ks_.size());
    // The largest k takes longest, so it starts first.
    workers_.forEach(sizeOf(ks_), [&](Index turn) {
        const Index i = sizeOf(ks_) - 1 - turn;
        fits[i] = fitOne(i, used, share, seed);
    });
    return fits;
}

ConeFit RefinedMethod::fitOne(Index position, const std::vector<bool>& used,
                              double share, Seed seed) const {
    const View& view = views_[position];
    const Section& section = view.section;
    const Indices members =
        usedAmong(firstIndices(sizeOf(section.features)), section, used);
    if (members.empty()) return {};
    const Indices clustered(members.begin(),
                            std::lower_bound(members.begin() + 1, members.end(),
                                             section.directions.cols()));
    if (clustered.front() >= section.directions.cols()) return {};
    ConeFit fit = fitClassic(columnsOf(section.directions, clustered),
                             {ks_[position]}, options_.cone, seed, workers_)
                      .front();

    Matrix rays = section.directionsToPoints * fit.rays;
    const Eigen::RowVectorXd heights = rays.row(0);
    rays.array().rowwise() /= heights.array();
    fit.rays = unitColumns(section.pointsToFeatures * rays);
    if (fit.selection.index.empty()) return fit;

    RefineOptions refinement =
        suitedTo(view.irregularity, view.variability, share);
    if (!options_.sharpen) refinement.nRounds = 0;
    if (!options_.margins) refinement.margin = refinement.crowding = 0;
    const Indices ranked = usedAmong(view.byPrecision, section, used);
    const Corners corners = refineCorners(
        {columnsOf(section.points, ranked), entriesOf(section.noise, ranked)},
        columnsOf(rays, fit.selection.index), refinement);
    fit.mixing = unitColumns(section.pointsToFeatures * corners.points);
    fit.noise = corners.noise;
    return fit;
}

}  // namespace conemix
