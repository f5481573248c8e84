#include "core/methods/refined.h"

#include "core/common/algebra.h"
#include "core/corners/sharpen.h"
#include "core/sectors/clustering.h"
#include "core/subspace/cross_section.h"

namespace conemix {
namespace {

ConeFit fitSection(const Section& section, const std::vector<bool>& used,
                   double share, Index k, const ConeOptions& options, Seed seed,
                   Workers& workers) {
    Matrix directions = section.directionsAmong(used);
    if (directions.cols() == 0) return {};
    const Sectors sectors =
        clusterSectors(std::move(directions), options.sectors, seed, workers);
    ConeFit fit = fitCones(sectors, {k}, options, workers).front();
    const Matrix rays = section.toPoints(fit.rays);
    fit.rays = section.toFeatures(rays);
    if (fit.selection.index.empty()) return fit;

    Corners corners = sharpenCorners(section, used, share,
                                     columnsOf(rays, fit.selection.index));
    fit.mixing = section.toFeatures(corners.points);
    fit.members = std::move(corners.members);
    fit.noise = std::move(corners.noise);
    return fit;
}

}  // namespace

Fitter refinedMethod(const Features& features,
                     const std::vector<Subspace>& subspaces, const Indices& ks,
                     const ConeOptions& options, Workers& workers) {
    std::vector<Section> sections(ks.size());
    workers.forEach(sizeOf(ks), [&](Index i) {
        sections[i] = crossSection(features, subspaces[i]);
    });
    const Index nFeatures = features.coordinates.cols();
    return [=, &workers](const Indices& subset, Seed seed) {
        const std::vector<bool> used = flagsOf(subset, nFeatures);
        const double share = static_cast<double>(subset.size()) / nFeatures;
        std::vector<ConeFit> fits(ks.size());
        // The largest k takes longest, so it starts first.
        workers.forEach(sizeOf(ks), [&](Index turn) {
            const Index i = sizeOf(ks) - 1 - turn;
            fits[i] = fitSection(sections[i], used, share, ks[i], options, seed,
                                 workers);
        });
        return fits;
    };
}

}  // namespace conemix
