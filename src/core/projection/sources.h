#ifndef CONEMIX_PROJECTION_SOURCES_H
#define CONEMIX_PROJECTION_SOURCES_H

#include <limits>

#include "core/common/types.h"
#include "core/common/workers.h"

namespace conemix {

struct SourceOptions {
    // Multiplies each sample's residual before it is squared.
    Vector sampleFactor;
    double upperBound = std::numeric_limits<double>::infinity();
};

// Least-squares sources between 0 and the bound for each row of `x`, written
// to `sources`. A row with NaNs is fitted to the samples that it has, and a
// row with none is all zero.
void fitSources(const MatrixView& x, const MatrixView& mixing,
                const SourceOptions& options, Eigen::Ref<Matrix> sources,
                Workers& workers);

}  // namespace conemix

#endif
