#include "core/methods/bundled.h"

#include <cmath>

#include "core/bundles/finder.h"
#include "core/common/algebra.h"

namespace conemix {
namespace {

// To first order, a ray is the constant plus its log profile.
Matrix raysOf(const std::vector<Members>& bundles,
              const LogProfiles& profiles) {
    const Index dim = profiles.coordinates.rows();
    Matrix rays(dim + 1, sizeOf(bundles));
    rays.row(0).setConstant(std::sqrt(profiles.nSamples));
    for (Index j = 0; j < rays.cols(); ++j) {
        rays.col(j).tail(dim) = meanOf(profiles.coordinates, bundles[j]);
    }
    return unitColumns(rays);
}

}  // namespace

Fitter bundledMethod(const LogProfiles& profiles, const Indices& ks,
                     Index nSectors, const BundleConstants& constants,
                     Workers& workers) {
    const BundleFinder finder(profiles.coordinates, profiles.trust, constants,
                              workers);
    return [=](const Indices& subset, Seed /*seed*/) {
        const std::vector<Members> bundles = finder.find(subset, nSectors);
        const Matrix rays = raysOf(bundles, profiles);
        std::vector<ConeFit> fits(ks.size());
        for (Index i = 0; i < sizeOf(ks); ++i) {
            if (rays.cols() == 0) break;
            const Index k = std::min(ks[i], rays.cols());
            fits[i].rays = rays;
            fits[i].selection = {firstIndices(k), 0, true};
            fits[i].mixing = rays.leftCols(k);
            fits[i].members.assign(bundles.begin(), bundles.begin() + k);
        }
        return fits;
    };
}

}  // namespace conemix
