#ifndef CONEMIX_DIFFERENCES_PROFILES_H
#define CONEMIX_DIFFERENCES_PROFILES_H

#include <limits>
#include <vector>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

// How a source's features vary together over the samples: their covariance is
// factors * factors' + diag(own), up to one variance per feature.
struct SourceCovariance {
    Matrix factors;
    Vector own;
};

struct ProfileModel {
    // Samples by sources.
    Matrix mixing;
    std::vector<SourceCovariance> sources;
    // Profiles are multiplied by `unit`, and then kept within the bound.
    double unit = 1;
    double upperBound = std::numeric_limits<double>::infinity();
};

// A row per feature.
struct ProfileData {
    // By samples: what the mean profiles leave, with NaNs for gaps, and the
    // positive variance of its noise.
    MatrixView residuals;
    MatrixView noise;
    // By sources: the mean, and the standard deviation around it.
    MatrixView means;
    MatrixView spread;
};

struct Profiles {
    // For each source, features by samples.
    std::vector<Matrix> values;
    // Features by sources: the share of the true profiles' variance that the
    // estimates recover.
    Matrix reliability;
};

// Splits the residuals into the sources' deviations from their means, and
// noise, by the best linear prediction. The profiles are non-negative.
Profiles estimateProfiles(const ProfileData& data, const ProfileModel& model,
                          Workers& workers);

}  // namespace conemix

#endif
