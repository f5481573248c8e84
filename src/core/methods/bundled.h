#ifndef CONEMIX_METHODS_BUNDLED_H
#define CONEMIX_METHODS_BUNDLED_H

#include "core/common/constants.h"
#include "core/common/workers.h"
#include "core/stability/trials.h"

namespace conemix {

// The columns of `coordinates` are centred log profiles over `nSamples`
// samples, in an orthonormal basis.
struct LogProfiles {
    Matrix coordinates;
    Vector trust;
    Index nSamples = 0;
};

// The search for cohorts: the sectors are `nSectors` bundles, and a model is
// the best k of them. Its rays have the constant direction as their first
// coordinate, followed by those of the profiles.
Fitter bundledMethod(const LogProfiles& profiles, const Indices& ks,
                     Index nSectors, const BundleConstants& constants,
                     Workers& workers);

}  // namespace conemix

#endif
