#include "refined.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "algebra.h"
#include "refine.h"

namespace conemix {
namespace {

// White noise is Gaussian and alike in every feature, so small margins are safe
// and the very purest features can be believed. Irregular noise has heavy
// tails, and comes with errors of a feature's own, such as a probe's non-linear
// response, that only averaging over features removes.
double between(double white, double irregular, double irregularity) {
    return white + irregularity * (irregular - white);
}

// Even under white noise, the largest of n errors is about sqrt(2 log n)
// standard deviations. So the more features are as precise as this one, the
// more it must lead by, or one of a multitude of dim features would always win.
Vector marginsFor(const Vector& noise, double irregularity) {
    constexpr double kFeaturesPerRival = 200;
    constexpr double kLeastMargin = 1.5;
    Vector margins(noise.size());
    double rank = 0;
    for (const Index n : orderOf(noise)) {
        const double rivals = std::max(++rank / kFeaturesPerRival, 1.0);
        const double white =
            std::max(kLeastMargin, std::sqrt(2 * std::log(rivals)));
        margins[n] = between(white, 3, irregularity);
    }
    return margins;
}

RefineOptions suitedTo(double irregularity, double variability, double share) {
    constexpr double kLagUnderWhiteNoise = 4;
    constexpr double kWindowPerVariability = 3;
    RefineOptions options;
    options.nPurest =
        std::max(1L, std::lround(share * between(6, 12, irregularity)));
    options.precisionPower = irregularity;
    options.maxLag = irregularity < 1 ? kLagUnderWhiteNoise / (1 - irregularity)
                                      : std::numeric_limits<double>::infinity();
    options.softness = between(0, 0.25, irregularity);
    options.window = kWindowPerVariability * variability;
    return options;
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
        view.margins = marginsFor(view.section.noise, view.irregularity);
        if (!options.margins) view.margins.setZero();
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
    Indices members;
    for (Index n = 0; n < sizeOf(section.features); ++n) {
        if (used[section.features[n]]) members.push_back(n);
    }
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
    const Corners corners = refineCorners(
        {columnsOf(section.points, members), entriesOf(section.noise, members),
         entriesOf(view.margins, members)},
        columnsOf(rays, fit.selection.index), refinement);
    fit.mixing = unitColumns(section.pointsToFeatures * corners.points);
    fit.noise = corners.noise;
    return fit;
}

}  // namespace conemix
