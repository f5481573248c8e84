#ifndef CONEMIX_DIFFERENCES_DEVIATIONS_H
#define CONEMIX_DIFFERENCES_DEVIATIONS_H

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

struct DeviationModel {
    // Samples by sources.
    Matrix mixing;
    std::vector<SourceCovariance> sources;
};

struct Deviations {
    // For each source, features by samples.
    std::vector<Matrix> values;
    // Features by sources: the share of the deviations' variance that their
    // estimates recover.
    Matrix reliability;
};

// Splits each row of `residuals` into the sources' deviations from their means,
// and noise, by the best linear prediction. `spread` is features by sources:
// the standard deviation of the deviations. `noise` is the positive variance of
// each residual. NaNs in `residuals` are gaps.
Deviations splitResiduals(const MatrixView& residuals, const MatrixView& spread,
                          const MatrixView& noise, const DeviationModel& model,
                          Workers& workers);

}  // namespace conemix

#endif
